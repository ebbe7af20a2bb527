package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import java.util.List;
import org.onlab.packet.MacAddress;
import org.onlab.packet.TpPort;
import org.onosproject.net.flow.TrafficSelector;

/**
 * Gives each unicast flow one of eight lanes, by which the switches choose among their next hops.
 * The lane folds three bits of each MAC address and of each TCP or UDP port.
 *
 * <p>A SELECT group cannot do this. The carriage hides the ports from its hash, and Linux's hash
 * does not read the addresses either. So the ingress switch reads the ports, and the lane travels
 * in the {@link MplsEncapsulation}.
 */
final class EcmpHashRules {
    static final int LANES = 8;

    private static final List<Table> ADDRESS_BITS =
            List.of(Table.FIRST_ADDRESS_BIT, Table.SECOND_ADDRESS_BIT, Table.THIRD_ADDRESS_BIT);

    /** The lowest bit is left out, because Linux gives even ports to outgoing connections. */
    private static final int SHIFT = 1;

    private static final TpPort MASK = TpPort.tpPort((LANES - 1) << SHIFT);
    private static final byte TCP = 6;
    private static final byte UDP = 17;

    private EcmpHashRules() {}

    static void common(RuleSet rules) {
        foldPorts(rules);
        for (int bit = 0; bit < ADDRESS_BITS.size(); bit++) {
            foldAddresses(rules, bit);
        }
        carry(rules);
    }

    private static void foldPorts(RuleSet rules) {
        for (int bits = 0; bits < LANES; bits++) {
            TpPort port = TpPort.tpPort(bits << SHIFT);
            for (int version : List.of(MplsEncapsulation.IPV4, MplsEncapsulation.IPV6)) {
                source(rules, bits, ip(version, TCP).matchTcpSrcMasked(port, MASK));
                source(rules, bits, ip(version, UDP).matchUdpSrcMasked(port, MASK));
                destination(rules, bits, ip(version, TCP).matchTcpDstMasked(port, MASK));
                destination(rules, bits, ip(version, UDP).matchUdpDstMasked(port, MASK));
            }
            for (int other = 0; other < LANES; other++) {
                rules.add(
                        Table.LANE,
                        FlowPriority.USUAL,
                        match().matchVlanId(vid(bits))
                                .matchTunnelId(RegisterMark.destinationPort(other)),
                        actions().setTunnelId(RegisterMark.lane(bits ^ other)),
                        Table.ENCAPSULATE);
            }
        }
        rules.add(
                Table.SOURCE_PORT,
                FlowPriority.FALLBACK,
                match(),
                actions().setTunnelId(RegisterMark.lane(0)),
                Table.ENCAPSULATE);
        skip(rules, FlowPriority.SPECIFIC, match().matchTunnelId(RegisterMark.UNKNOWN_SOURCE));
        skip(
                rules,
                FlowPriority.OVERRIDING,
                match().matchEthDstMasked(PortRules.GROUP_BIT, PortRules.GROUP_BIT));
    }

    /** Flips one bit of the lane if the two addresses differ in one of their lowest bits. */
    private static void foldAddresses(RuleSet rules, int bit) {
        Table table = ADDRESS_BITS.get(bit);
        Table next = bit + 1 < ADDRESS_BITS.size() ? ADDRESS_BITS.get(bit + 1) : Table.WRITE_LANE;
        MacAddress set = MacAddress.valueOf(1L << bit);
        // Frames that carry no lane are folded at each switch, and each should part them anew.
        int flip = 1 << (bit + rules.identity().nickname().value()) % ADDRESS_BITS.size();
        for (int lane = 0; lane < LANES; lane++) {
            for (boolean inSource : List.of(false, true)) {
                rules.add(
                        table,
                        FlowPriority.USUAL,
                        match().matchTunnelId(RegisterMark.lane(lane))
                                .matchEthSrcMasked(inSource ? set : MacAddress.ZERO, set)
                                .matchEthDstMasked(inSource ? MacAddress.ZERO : set, set),
                        actions().setTunnelId(RegisterMark.lane(lane ^ flip)),
                        next);
            }
        }
        rules.add(table, FlowPriority.FALLBACK, match(), actions(), next);
    }

    /** Only a frame whose first tag has priority 0 has room there for its lane. */
    private static void carry(RuleSet rules) {
        for (byte lane = 0; lane < LANES; lane++) {
            rules.add(
                    Table.READ_LANE,
                    FlowPriority.USUAL,
                    tagged().matchVlanPcp(lane),
                    actions()
                            .setVlanPcp(MplsEncapsulation.BEST_EFFORT)
                            .setTunnelId(RegisterMark.lane(lane)),
                    Table.WRITE_LANE);
            rules.add(
                    Table.WRITE_LANE,
                    FlowPriority.USUAL,
                    tagged().matchVlanPcp(MplsEncapsulation.BEST_EFFORT)
                            .matchTunnelId(RegisterMark.lane(lane)),
                    actions().setVlanPcp(forNextSwitch(lane)),
                    Table.SPREAD);
        }
        rules.add(Table.WRITE_LANE, FlowPriority.FALLBACK, match(), actions(), Table.SPREAD);
    }

    /**
     * A switch chooses among two or four next hops by the lane's lowest bits, so all the flows that
     * it sends to one of them agree in those. This renumbering moves bits in which they still
     * differ to the lowest places.
     */
    private static byte forNextSwitch(int lane) {
        int low = lane & 1;
        int middle = lane >> 1 & 1;
        int high = lane >> 2;
        return (byte) (high | (low ^ middle) << 1 | middle << 2);
    }

    /** The tag has no ID yet, so it can hold the bits. */
    private static void source(RuleSet rules, int bits, TrafficSelector.Builder match) {
        rules.add(
                Table.SOURCE_PORT,
                FlowPriority.USUAL,
                match,
                actions().setVlanId(vid(bits)),
                Table.DESTINATION_PORT);
    }

    private static void destination(RuleSet rules, int bits, TrafficSelector.Builder match) {
        rules.add(
                Table.DESTINATION_PORT,
                FlowPriority.USUAL,
                match,
                actions().setTunnelId(RegisterMark.destinationPort(bits)),
                Table.LANE);
    }

    private static void skip(RuleSet rules, FlowPriority rank, TrafficSelector.Builder match) {
        rules.add(Table.SOURCE_PORT, rank, match, actions(), Table.ENCAPSULATE);
    }

    private static TrafficSelector.Builder ip(int version, byte protocol) {
        return tagged().matchEthType((short) version).matchIPProtocol(protocol);
    }
}
