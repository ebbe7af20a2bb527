package org.onosproject.trill.api.config;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Streams;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;

/**
 * All that can give settings to a port, before names, ranges and patterns are bound to ports.
 * Switches are given by ID or by a pattern.
 */
@Value.Immutable
public abstract class PortSources {
    public abstract CampusConfig document();

    /** The tenants in force. */
    public abstract ImmutableList<Tenant> tenants();

    public abstract ImmutableList<VacatedMark> vacated();

    /** Every number, name, range and pattern that gives settings to ports. */
    @Value.Lazy
    public ImmutableSet<ConnectPoint> selectors() {
        ImmutableSet.Builder<ConnectPoint> all = ImmutableSet.builder();
        all.addAll(document().ports().keySet());
        tenants().forEach(tenant -> tenant.endpoints().forEach(at -> all.add(at.port())));
        vacated().forEach(mark -> all.add(mark.ports()));
        return all.build();
    }

    boolean needsBinding() {
        return Streams.concat(
                        selectors().stream(),
                        document().appointments().stream().map(Appointment::port),
                        document().stations().stream().map(station -> station.endpoint().port()))
                .anyMatch(PortSelector::isSymbolic);
    }
}
