package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;

import com.google.common.collect.ImmutableMap;
import java.util.List;
import org.onlab.packet.EthType.EtherType;
import org.onlab.packet.MacAddress;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;

/**
 * Copies the frames that may announce a move for learning, also if their source is known. A station
 * that moves away and straight back still has its rule at the first port, so that the controller
 * would otherwise see only the first move.
 */
final class AnnouncementRules {
    private static final byte NEIGHBOUR_ADVERTISEMENT = (byte) 136;

    /** The first address of each block of virtual routers, and the length of its prefix. */
    private static final ImmutableMap<String, Integer> VIRTUAL_ROUTERS =
            ImmutableMap.<String, Integer>builder()
                    .put("00:00:5E:00:01:00", 40) // VRRP for IPv4, and CARP
                    .put("00:00:5E:00:02:00", 40) // VRRP for IPv6
                    .put("00:00:0C:07:AC:00", 40) // HSRP version 1
                    .put("00:00:0C:9F:F0:00", 36) // HSRP version 2
                    .put("00:05:73:A0:00:00", 36) // HSRP for IPv6
                    .put("00:07:B4:00:00:00", 28) // GLBP
                    .build();

    private AnnouncementRules() {}

    static void common(RuleSet rules) {
        for (EtherType type : List.of(EtherType.ARP, EtherType.RARP)) {
            copy(
                    FlowPriority.SPECIFIC,
                    match().matchEthDst(MacAddress.BROADCAST)
                            .matchEthType(type.ethType().toShort()),
                    rules);
        }
        copy(
                FlowPriority.SPECIFIC,
                multicast()
                        .matchEthType((short) MplsEncapsulation.IPV6)
                        .matchIPProtocol(IngressRules.ICMPV6)
                        .matchIcmpv6Type(NEIGHBOUR_ADVERTISEMENT),
                rules);
        VIRTUAL_ROUTERS.forEach(
                (first, length) ->
                        copy(
                                FlowPriority.ABOVE_SPECIFIC,
                                multicast()
                                        .matchEthSrcMasked(
                                                MacAddress.valueOf(first),
                                                MacAddress.valueOf(-1L << (48 - length))),
                                rules));
    }

    private static TrafficSelector.Builder multicast() {
        return match().matchEthDstMasked(PortRules.GROUP_BIT, PortRules.GROUP_BIT);
    }

    private static void copy(FlowPriority priority, TrafficSelector.Builder frames, RuleSet rules) {
        rules.add(
                Table.SOURCE,
                priority,
                frames,
                actions().setTunnelId(Mark.UNKNOWN_SOURCE),
                Table.LOCAL_STATION);
    }
}
