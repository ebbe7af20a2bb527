package org.onosproject.trill.openflow;

import static org.onosproject.trill.openflow.RuleSet.actions;
import static org.onosproject.trill.openflow.RuleSet.match;
import static org.onosproject.trill.openflow.RuleSet.tagged;
import static org.onosproject.trill.openflow.RuleSet.vid;

import java.util.List;
import org.onlab.packet.TpPort;
import org.onosproject.net.flow.TrafficSelector;

/**
 * Gives each TCP or UDP flow a lane, by three bits of each of its ports, before the carriage hides
 * them. A SELECT group could hash them only by doing the encapsulation in its buckets, which would
 * take a chain of groups for every route, next hop and Ethertype.
 */
final class LaneRules {
    static final int LANES = 8;

    /** The lowest bit is left out, because Linux gives even ports to outgoing connections. */
    private static final int SHIFT = 1;

    private static final TpPort MASK = TpPort.tpPort((LANES - 1) << SHIFT);
    private static final byte TCP = 6;
    private static final byte UDP = 17;

    private LaneRules() {}

    static void common(RuleSet rules) {
        for (int bits = 0; bits < LANES; bits++) {
            TpPort port = TpPort.tpPort(bits << SHIFT);
            for (int version : List.of(Carriage.IPV4, Carriage.IPV6)) {
                source(rules, bits, ip(version, TCP).matchTcpSrcMasked(port, MASK));
                source(rules, bits, ip(version, UDP).matchUdpSrcMasked(port, MASK));
                destination(rules, bits, ip(version, TCP).matchTcpDstMasked(port, MASK));
                destination(rules, bits, ip(version, UDP).matchUdpDstMasked(port, MASK));
            }
            for (int other = 0; other < LANES; other++) {
                rules.add(
                        Table.LANE,
                        Rank.USUAL,
                        match().matchVlanId(vid(bits)).matchTunnelId(Note.destinationPort(other)),
                        actions().setTunnelId(Note.lane(bits ^ other)),
                        Table.ENCAPSULATE);
            }
        }
        skip(rules, Rank.FALLBACK, match());
        skip(rules, Rank.SPECIFIC, match().matchTunnelId(Note.UNKNOWN_SOURCE));
        skip(
                rules,
                Rank.OVERRIDING,
                match().matchEthDstMasked(PortRules.GROUP_BIT, PortRules.GROUP_BIT));
    }

    /** The first tag has no ID yet, so it can hold the bits. */
    private static void source(RuleSet rules, int bits, TrafficSelector.Builder match) {
        rules.add(
                Table.SOURCE_PORT,
                Rank.USUAL,
                match,
                actions().setVlanId(vid(bits)),
                Table.DESTINATION_PORT);
    }

    private static void destination(RuleSet rules, int bits, TrafficSelector.Builder match) {
        rules.add(
                Table.DESTINATION_PORT,
                Rank.USUAL,
                match,
                actions().setTunnelId(Note.destinationPort(bits)),
                Table.LANE);
    }

    private static void skip(RuleSet rules, Rank rank, TrafficSelector.Builder match) {
        rules.add(Table.SOURCE_PORT, rank, match, actions(), Table.ENCAPSULATE);
    }

    private static TrafficSelector.Builder ip(int version, byte protocol) {
        return tagged().matchEthType((short) version).matchIPProtocol(protocol);
    }
}
