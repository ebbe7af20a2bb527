package org.onosproject.trill.core.link.forwarder;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.hash.Hashing;
import java.util.Comparator;
import java.util.Map;
import java.util.Set;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;

/**
 * Chooses the forwarders of a guarded link, one for each segment. Each choice depends on its own
 * segment alone, so nothing that happens in one tenant's VLAN moves another's.
 */
final class SegmentAppointer {
    private SegmentAppointer() {}

    /**
     * Gives each port the VLANs that it offers, less those for which another member of the segment
     * is chosen, and those whose segment is in doubt.
     *
     * @param fixed the ports that cannot be reprogrammed, and so keep all that they offer
     * @param preference puts the better forwarder first
     */
    static Map<Port, VlanSet> divide(
            Link link,
            Map<Port, VlanSet> offers,
            Set<Port> fixed,
            Comparator<PortVlan> preference) {
        ListMultimap<Port, Integer> lost = ArrayListMultimap.create();
        for (Port port : Sets.difference(offers.keySet(), fixed)) {
            lost.putAll(port, link.segments().inDoubt(port));
        }
        Comparator<PortVlan> order =
                Comparator.<PortVlan, Boolean>comparing(member -> !fixed.contains(member.port()))
                        .thenComparing(preference)
                        .thenComparingInt(SegmentAppointer::hash);
        for (Set<PortVlan> segment : link.segments().shared()) {
            segment.stream()
                    .filter(
                            member ->
                                    offers.getOrDefault(member.port(), VlanSet.NONE)
                                            .contains(member.vlan()))
                    .sorted(order)
                    .skip(1)
                    .filter(member -> !fixed.contains(member.port()))
                    .forEach(member -> lost.put(member.port(), member.vlan()));
        }
        return Maps.transformEntries(
                offers, (port, vlans) -> vlans.minus(VlanSet.copyOf(lost.get(port))));
    }

    /**
     * Rendezvous hashing spreads the VLANs over the ports, and gives every leader the same result.
     */
    private static int hash(PortVlan member) {
        return Hashing.murmur3_128()
                .hashUnencodedChars(member.port() + "/" + member.vlan())
                .asInt();
    }
}
