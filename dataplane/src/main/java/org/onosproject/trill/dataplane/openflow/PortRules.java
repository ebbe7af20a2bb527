package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.encapsulated;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;

import java.util.List;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.plan.PortPlan;

/**
 * The rules of a port that come before its gates: they punt control frames, answer echo requests,
 * and accept encapsulated frames on a trunk.
 */
final class PortRules {
    private static final int BDDP_ETHERTYPE = 0x8942;

    /** Used as both address and mask, this matches all multicast and broadcast addresses. */
    static final MacAddress GROUP_BIT = MacAddress.valueOf("01:00:00:00:00:00");

    private PortRules() {}

    /** The rules that apply to every port. On a port that has no plan, their frames are dropped. */
    static void common(RuleSet rules) {
        for (MacAddress block : List.of(ControlFrames.BRIDGE_GROUP, ControlFrames.ALL_RBRIDGES)) {
            rules.add(
                    Table.PORT,
                    FlowPriority.SPECIFIC,
                    match().matchEthDstMasked(block, ControlFrames.BLOCK_MASK),
                    PuntClass.CONTROL.punt(actions()));
        }
        drop(rules, FlowPriority.SPECIFIC, match().matchEthDst(ControlFrames.VRP));
        drop(rules, FlowPriority.ABOVE_SPECIFIC, match().matchEthDst(ControlFrames.ALL_RBRIDGES));
        rules.add(
                Table.PORT,
                FlowPriority.OVERRIDING,
                type(ControlFrames.TRILL_ETHERTYPE).matchEthDst(ControlFrames.ALL_RBRIDGES),
                PuntClass.TRILL_DATA.punt(actions()));
        rules.add(
                Table.PORT,
                FlowPriority.USUAL,
                type(ControlFrames.TRILL_ETHERTYPE),
                PuntClass.TRILL_DATA.punt(actions()));
        rules.add(
                Table.PORT,
                FlowPriority.USUAL,
                type(BDDP_ETHERTYPE),
                PuntClass.DISCOVERY.punt(actions()));
        // The loop guard must hear its probes while the port's gates are shut.
        rules.add(
                Table.PORT,
                FlowPriority.USUAL,
                type(ControlFrames.PROBE_ETHERTYPE).matchEthDst(MacAddress.BROADCAST),
                PuntClass.CONTROL.punt(actions()));
        drop(rules, FlowPriority.USUAL, type(ControlFrames.IS_IS_ETHERTYPE));
        // A group address is never a source (IEEE 802.3 section 3.2.3).
        drop(rules, FlowPriority.ABOVE_USUAL, match().matchEthSrcMasked(GROUP_BIT, GROUP_BIT));
        tagTest(rules);
    }

    /**
     * Tests whether the switch reads two tags. The controller's frame comes back with one tag fewer
     * if the switch could see the Ethertype behind both, and unchanged otherwise.
     */
    private static void tagTest(RuleSet rules) {
        rules.add(Table.PORT, FlowPriority.ABOVE_SPECIFIC, testFrame(), actions().punt());
        rules.add(
                Table.PORT,
                FlowPriority.OVERRIDING,
                testFrame().matchEthType((short) ControlFrames.PROBE_ETHERTYPE),
                actions().popVlan().punt());
    }

    private static TrafficSelector.Builder testFrame() {
        return tagged().matchInPort(PortNumber.CONTROLLER)
                .matchEthDst(ControlFrames.NEAREST_BRIDGE);
    }

    static void translate(PortPlan plan, RuleSet rules) {
        PortNumber port = plan.port();
        rules.add(
                Table.PORT,
                FlowPriority.SPECIFIC,
                match().matchInPort(port).matchEthDst(ControlFrames.ECHO_REQUEST),
                actions()
                        .setEthSrc(plan.mac())
                        .setEthDst(ControlFrames.ALL_IS_IS_RBRIDGES)
                        .setOutput(PortNumber.IN_PORT));
        // MTU-probes and their acks may be unicast (RFC 7177 section 5).
        rules.add(
                Table.PORT,
                FlowPriority.SPECIFIC,
                type(ControlFrames.IS_IS_ETHERTYPE).matchInPort(port).matchEthDst(plan.mac()),
                PuntClass.CONTROL.punt(actions()));
        if (isTrunk(plan)) {
            rules.add(
                    Table.PORT,
                    FlowPriority.USUAL,
                    encapsulated().matchInPort(port),
                    actions(),
                    Table.NICKNAME);
        }
        if (plan.stations()) {
            FlowRule toGates =
                    rules.add(
                            Table.PORT,
                            FlowPriority.FALLBACK,
                            match().matchInPort(port),
                            actions(),
                            Table.GATE);
            if (plan.opening()) {
                rules.needs(toGates, List.of(EarlyFrameRules.opening(port, rules)));
            }
        } else if (isTrunk(plan)) {
            RefusalRules.refuseAll(port, rules);
        } else {
            // A native frame on an unused cable shows that the far switch has fallen back to
            // learning.
            drop(rules, FlowPriority.USUAL, encapsulated().matchInPort(port));
            rules.add(
                    Table.PORT,
                    FlowPriority.FALLBACK,
                    match().matchInPort(port),
                    PuntClass.LEARNING.punt(actions()));
        }
    }

    /** The port's control frames match other rules, and then find none in {@link Table#PUNT}. */
    static void disable(PortNumber port, RuleSet rules) {
        RefusalRules.refuseAll(port, rules);
    }

    static boolean isTrunk(PortPlan port) {
        return !port.neighbours().isEmpty();
    }

    private static TrafficSelector.Builder type(int ethertype) {
        return match().matchEthType((short) ethertype);
    }

    private static void drop(RuleSet rules, FlowPriority priority, TrafficSelector.Builder match) {
        rules.add(Table.PORT, priority, match, actions().drop());
    }
}
