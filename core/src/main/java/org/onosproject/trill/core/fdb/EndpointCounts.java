package org.onosproject.trill.core.fdb;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import java.util.HashMap;
import java.util.Map;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.EndpointConfig;
import org.onosproject.trill.core.link.model.Port;

/**
 * Counts something that has a limit. Each tenant's endpoint has the limit to itself, and the other
 * VLANs of a port share one.
 */
final class EndpointCounts {
    private final Map<ConnectPoint, Multiset<Integer>> byPort = new HashMap<>();

    /** The endpoint if it is a tenant's, and otherwise its port with no VLAN. */
    static Endpoint scope(CampusConfig config, Endpoint at) {
        return Endpoint.of(at.port(), Port.limitScope(config.port(at.port()), at.vlan()));
    }

    void add(Endpoint at) {
        byPort.computeIfAbsent(at.port(), port -> HashMultiset.create()).add(at.vlan());
    }

    void remove(Endpoint at) {
        byPort.computeIfPresent(
                at.port(),
                (port, vlans) -> {
                    vlans.remove(at.vlan());
                    return vlans.isEmpty() ? null : vlans;
                });
    }

    int onPort(ConnectPoint port) {
        return vlansOf(port).size();
    }

    /** The count that the limit of this endpoint applies to. */
    int inScopeOf(CampusConfig config, Endpoint at) {
        Map<Integer, EndpointConfig> tenants = config.port(at.port()).endpoints();
        Multiset<Integer> vlans = vlansOf(at.port());
        if (tenants.containsKey(at.vlan())) {
            return vlans.count(at.vlan());
        }
        return tenants.isEmpty()
                ? vlans.size()
                : Multisets.filter(vlans, vlan -> !tenants.containsKey(vlan)).size();
    }

    private Multiset<Integer> vlansOf(ConnectPoint port) {
        return byPort.getOrDefault(port, ImmutableMultiset.of());
    }
}
