package org.onosproject.trill.core.sim;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.List;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.TenantHealth;

/** Reads the views of a simulated campus, as an operator would. */
public final class Inspector {
    private final Network network;

    Inspector(Network network) {
        this.network = network;
    }

    public LinkView link(SimPort port) {
        return Iterables.getOnlyElement(
                network.views().links(ImmutableQuery.builder().port(port.id).build()).items());
    }

    public PortView port(SimPort port) {
        return Iterables.getOnlyElement(
                network.views().ports(ImmutableQuery.builder().port(port.id).build()).items());
    }

    /** What the REST view of the port's link says of one VLAN. */
    public ForwarderView forwarder(SimPort port, int vlan) {
        return link(port).forwarders().stream()
                .filter(each -> each.vlans().contains(vlan))
                .findFirst()
                .orElseThrow();
    }

    public long counter(SimPort port, String name) {
        return port(port).counters().getOrDefault(name, 0L);
    }

    /** Each problem as its code and its subject. */
    public List<String> places() {
        return Lists.transform(
                network.views().status().problems(), each -> each.code() + " " + each.subject());
    }

    public TenantHealth health(Label label, int vlan, SimPort... ports) {
        Tenant tenant =
                ImmutableTenant.builder()
                        .name("tenant")
                        .label(label)
                        .endpoints(
                                Lists.transform(
                                        List.of(ports),
                                        port -> TenantEndpoint.tagged(port.id, vlan)))
                        .build();
        return network.campus().healthCheck(List.of(), network.now()).apply(tenant);
    }

    public List<String> problems() {
        return Lists.transform(network.views().status().problems(), Problem::code);
    }
}
