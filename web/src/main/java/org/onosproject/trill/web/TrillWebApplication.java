package org.onosproject.trill.web;

import java.util.Map;
import java.util.Set;
import javax.ws.rs.core.Application;
import org.onlab.osgi.DefaultServiceDirectory;
import org.onlab.osgi.ServiceDirectory;

/** Everything under {@code /onos/trill}. */
public final class TrillWebApplication extends Application {
    /** The property that holds the {@link ServiceDirectory}. */
    static final String SERVICES = "org.onosproject.trill.services";

    /** The property that holds the {@link Capacity}. */
    static final String CAPACITY = "org.onosproject.trill.capacity";

    private final ServiceDirectory services;
    private final Capacity capacity = new Capacity();

    public TrillWebApplication() {
        this(new DefaultServiceDirectory());
    }

    TrillWebApplication(ServiceDirectory services) {
        this.services = services;
    }

    @Override
    public Set<Class<?>> getClasses() {
        return Set.of(
                AccessFilter.class,
                MediaTypeFilter.class,
                ProblemMapper.class,
                RouteRoles.class,
                AdminResource.class,
                CampusResource.class,
                ConfigResource.class,
                CountersResource.class,
                EndpointsResource.class,
                HistoryResource.class,
                IsisResource.class,
                LinksResource.class,
                MirrorsResource.class,
                OamResource.class,
                RBridgesResource.class,
                StaticResource.class,
                StreamResource.class,
                TenantsResource.class,
                ViewsResource.class);
    }

    @Override
    public Map<String, Object> getProperties() {
        return Map.of(
                SERVICES,
                services,
                CAPACITY,
                capacity,
                "jersey.config.server.wadl.disableWadl",
                true);
    }
}
