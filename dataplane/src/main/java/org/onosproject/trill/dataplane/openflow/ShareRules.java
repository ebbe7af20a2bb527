package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntBinaryOperator;
import org.onlab.packet.MacAddress;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.spi.Target;

/**
 * Divides flows into eight shares, by which a switch chooses among the RBridges of a link
 * aggregation, or among its own members. The share ends up as the ID of the frame's outer tag.
 */
final class ShareRules {
    static final int SHARES = Mark.FLOW_HASHES;

    private static final MacAddress ADDRESS_MASK = MacAddress.valueOf(SHARES - 1L);

    /** Each aggregation in each label has these rules, so they are built once for a switch. */
    private static final Cache<List<Object>, List<FlowRule>> BUILT =
            CacheBuilder.newBuilder().softValues().build();

    private ShareRules() {}

    /**
     * Leads from {@link Table#SHARE_ADDRESSES} to {@link Table#SPREAD}, and leaves the flow hash as
     * it is. The share's highest bit, which chooses between two RBridges, is the parity of the
     * hash. Each RBridge's flows therefore still differ in any two bits that choose next hops.
     */
    static FlowRule forRBridges(RuleSet rules) {
        return shared(
                Table.SPREAD,
                rules,
                own ->
                        addAddresses(
                                Table.SHARE_ADDRESSES,
                                Table.SHARE,
                                Table.SPREAD,
                                (hash, addresses) -> withParity(hash ^ addresses),
                                own));
    }

    /**
     * Leads from {@link Table#MEMBER_SOURCE_PORT} to {@link Table#MEMBER}. The flows that reach one
     * RBridge have a part of their flow hash in common. So this hash takes a fourth bit of each
     * port, and the bits of the addresses in another order.
     */
    static FlowRule forMembers(RuleSet rules) {
        return shared(
                Table.MEMBER,
                rules,
                own -> {
                    EcmpHashRules.hashPorts(
                            4,
                            Table.MEMBER_SOURCE_PORT,
                            Table.MEMBER_DESTINATION_PORT,
                            Table.MEMBER_HASH_PORTS,
                            Table.MEMBER_ADDRESSES,
                            own);
                    addAddresses(
                            Table.MEMBER_ADDRESSES,
                            Table.MEMBER_SHARE,
                            Table.MEMBER,
                            (hash, addresses) -> hash ^ swapHighBits(addresses),
                            own);
                });
    }

    private static int withParity(int bits) {
        return (Integer.bitCount(bits) & 1) << 2 | (bits & 3);
    }

    private static int swapHighBits(int bits) {
        return (bits & 1) | (bits & 2) << 1 | (bits & 4) >> 1;
    }

    private static void addAddresses(
            Table read, Table combine, Table next, IntBinaryOperator share, RuleSet rules) {
        for (int one = 0; one < SHARES; one++) {
            for (int other = 0; other < SHARES; other++) {
                rules.add(
                        read,
                        FlowPriority.USUAL,
                        tagged().matchEthSrcMasked(MacAddress.valueOf(one), ADDRESS_MASK)
                                .matchEthDstMasked(MacAddress.valueOf(other), ADDRESS_MASK),
                        actions().setVlanId(vid(one ^ other)),
                        combine);
                rules.add(
                        combine,
                        FlowPriority.USUAL,
                        match().matchTunnelId(Mark.flowHash(one)).matchVlanId(vid(other)),
                        actions().setVlanId(vid(share.applyAsInt(one, other))),
                        next);
            }
        }
    }

    private static FlowRule shared(Table user, RuleSet rules, Consumer<RuleSet> build) {
        Target target = rules.target();
        return rules.addShared(
                BUILT.asMap()
                        .computeIfAbsent(
                                List.of(user, target.device(), target.application().id()),
                                key -> {
                                    RuleSet own = new RuleSet(target);
                                    build.accept(own);
                                    return own.build().flows();
                                }));
    }
}
