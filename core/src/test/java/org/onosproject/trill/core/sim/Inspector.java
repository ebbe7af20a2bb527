package org.onosproject.trill.core.sim;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.List;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Problem;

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

    public List<String> problems() {
        return Lists.transform(network.views().status().problems(), Problem::code);
    }
}
