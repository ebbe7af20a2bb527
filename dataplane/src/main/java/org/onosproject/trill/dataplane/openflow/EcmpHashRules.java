package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import java.util.List;
import org.onlab.packet.MacAddress;
import org.onlab.packet.TpPort;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;

/**
 * Computes the flow hash, by which a switch chooses among equal-cost next hops. The hash has three
 * bits, and combines three bits of each MAC address and of each TCP or UDP port.
 *
 * <p>A SELECT group cannot do this job. The MPLS labels hide the ports from the group's hash, and
 * Linux's hash does not read the MAC addresses either. So the ingress switch reads the ports, and
 * the flow hash travels in the {@link MplsEncapsulation}.
 */
final class EcmpHashRules {
    private static final List<Table> ADDRESS_BITS =
            List.of(Table.FIRST_ADDRESS_BIT, Table.SECOND_ADDRESS_BIT, Table.THIRD_ADDRESS_BIT);

    /** The lowest bit is left out, because Linux gives even ports to outgoing connections. */
    private static final int SHIFT = 1;

    private static final byte TCP = 6;
    private static final byte UDP = 17;

    private EcmpHashRules() {}

    static void common(RuleSet rules) {
        hashPorts(
                3,
                Table.SOURCE_PORT,
                Table.DESTINATION_PORT,
                Table.HASH_PORTS,
                Table.ENCAPSULATE,
                rules);
        skip(rules, FlowPriority.SPECIFIC, match().matchTunnelId(Mark.UNKNOWN_SOURCE));
        skip(
                rules,
                FlowPriority.OVERRIDING,
                match().matchEthDstMasked(PortRules.GROUP_BIT, PortRules.GROUP_BIT));
        for (int bit = 0; bit < ADDRESS_BITS.size(); bit++) {
            hashAddresses(rules, bit);
        }
        passHashOn(rules);
    }

    /**
     * Sets the flow hash from three or four bits of each TCP or UDP port. A fourth bit flips the
     * third. The frame's tag has no VLAN ID yet, so that field can hold the source port's bits.
     */
    static void hashPorts(
            int width, Table source, Table destination, Table combine, Table next, RuleSet rules) {
        TpPort mask = TpPort.tpPort(((1 << width) - 1) << SHIFT);
        for (int value = 0; value < 1 << width; value++) {
            TpPort port = TpPort.tpPort(value << SHIFT);
            int bits = (value & 7) ^ (value & 8) >> 1;
            for (int version : List.of(MplsEncapsulation.IPV4, MplsEncapsulation.IPV6)) {
                for (TrafficSelector.Builder match :
                        List.of(
                                ip(version, TCP).matchTcpSrcMasked(port, mask),
                                ip(version, UDP).matchUdpSrcMasked(port, mask))) {
                    rules.add(
                            source,
                            FlowPriority.USUAL,
                            match,
                            actions().setVlanId(vid(bits)),
                            destination);
                }
                for (TrafficSelector.Builder match :
                        List.of(
                                ip(version, TCP).matchTcpDstMasked(port, mask),
                                ip(version, UDP).matchUdpDstMasked(port, mask))) {
                    rules.add(
                            destination,
                            FlowPriority.USUAL,
                            match,
                            actions().setTunnelId(Mark.destinationPort(bits)),
                            combine);
                }
            }
        }
        for (int bits = 0; bits < Mark.FLOW_HASHES; bits++) {
            for (int other = 0; other < Mark.FLOW_HASHES; other++) {
                rules.add(
                        combine,
                        FlowPriority.USUAL,
                        match().matchVlanId(vid(bits)).matchTunnelId(Mark.destinationPort(other)),
                        actions().setTunnelId(Mark.flowHash(bits ^ other)),
                        next);
            }
        }
        rules.add(
                source,
                FlowPriority.FALLBACK,
                match(),
                actions().setTunnelId(Mark.flowHash(0)),
                next);
    }

    /** Flips one bit of the flow hash if the two MAC addresses differ in the given bit. */
    private static void hashAddresses(RuleSet rules, int bit) {
        Table table = ADDRESS_BITS.get(bit);
        Table next = bit + 1 < ADDRESS_BITS.size() ? ADDRESS_BITS.get(bit + 1) : Table.WRITE_HASH;
        MacAddress set = MacAddress.valueOf(1L << bit);
        // Each switch hashes a frame that carries no flow hash. The nickname varies the result, so
        // that successive switches divide such flows differently.
        int flip = 1 << (bit + rules.settings().nickname().value()) % ADDRESS_BITS.size();
        for (int hash = 0; hash < Mark.FLOW_HASHES; hash++) {
            for (boolean inSource : List.of(false, true)) {
                rules.add(
                        table,
                        FlowPriority.USUAL,
                        match().matchTunnelId(Mark.flowHash(hash))
                                .matchEthSrcMasked(inSource ? set : MacAddress.ZERO, set)
                                .matchEthDstMasked(inSource ? MacAddress.ZERO : set, set),
                        actions().setTunnelId(Mark.flowHash(hash ^ flip)),
                        next);
            }
        }
        rules.add(table, FlowPriority.FALLBACK, match(), actions(), next);
    }

    /** The first tag has room for the flow hash only if the frame's mapped priority is 0. */
    private static void passHashOn(RuleSet rules) {
        for (byte hash = 0; hash < Mark.FLOW_HASHES; hash++) {
            rules.add(
                    Table.READ_HASH,
                    FlowPriority.USUAL,
                    tagged().matchVlanPcp(hash),
                    actions()
                            .setVlanPcp(MplsEncapsulation.BEST_EFFORT)
                            .setTunnelId(Mark.flowHash(hash)),
                    Table.WRITE_HASH);
            rules.add(
                    Table.WRITE_HASH,
                    FlowPriority.USUAL,
                    tagged().matchVlanPcp(MplsEncapsulation.BEST_EFFORT)
                            .matchTunnelId(Mark.flowHash(hash)),
                    actions().setVlanPcp(forNextSwitch(hash)),
                    Table.NEXT_HOP);
        }
        rules.add(Table.WRITE_HASH, FlowPriority.FALLBACK, match(), actions(), Table.NEXT_HOP);
    }

    /**
     * A switch chooses among two or four next hops by the lowest bits of the hash, so those bits
     * are equal in all the flows that it sends to one next hop. This permutation moves bits in
     * which the flows still differ to the lowest places.
     */
    private static byte forNextSwitch(int hash) {
        int low = hash & 1;
        int middle = hash >> 1 & 1;
        int high = hash >> 2;
        return (byte) (high | (low ^ middle) << 1 | middle << 2);
    }

    private static void skip(RuleSet rules, FlowPriority priority, TrafficSelector.Builder match) {
        rules.add(Table.SOURCE_PORT, priority, match, actions(), Table.ENCAPSULATE);
    }

    private static TrafficSelector.Builder ip(int version, byte protocol) {
        return tagged().matchEthType((short) version).matchIPProtocol(protocol);
    }
}
