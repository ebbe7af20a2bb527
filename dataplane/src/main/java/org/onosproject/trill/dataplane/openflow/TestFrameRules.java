package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.carriage;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import org.onlab.packet.VlanId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.packet.TestFrame;

/**
 * Lets the controller's {@link TestFrame}s into the rules that carry stations' frames, and out of
 * them again. No rule here does any of the work that is being tested.
 */
final class TestFrameRules {
    private static final Label ON_TRUNKS = Label.vlan(TestFrame.VLAN);

    /** The metadata of a test frame that stays in the switch. No label has it. */
    private static final long INSIDE = Metadata.highPart(TestFrame.RESERVED_VLAN);

    private TestFrameRules() {}

    static void common(RuleSet rules) {
        // A station may send to the address too.
        rules.add(Table.GATE, FlowPriority.SPECIFIC, addressed(match()), actions().drop());
        encapsulation(rules);
        rules.add(
                Table.PORT,
                FlowPriority.ABOVE_SPECIFIC,
                fromController(carriage()),
                actions(),
                Table.NICKNAME);
        decapsulation(rules);
        arrival(rules);
        rules.add(
                Table.PORT,
                FlowPriority.OVERRIDING,
                fromController(carriage()).matchVlanId(vid(TestFrame.RELABELLING_VLAN)),
                actions().decMplsTtl().punt());
    }

    /** A native frame goes back to the controller as soon as it is carriage. */
    private static void encapsulation(RuleSet rules) {
        rules.add(
                Table.PORT, FlowPriority.SPECIFIC, fromController(match()), actions(), Table.GATE);
        rules.add(
                Table.GATE,
                FlowPriority.OVERRIDING,
                fromController(match()),
                actions().writeMetadata(INSIDE, Metadata.ALL),
                Table.ETHERTYPE);
        // This is how an Ethertype is tried before the switch takes it from stations.
        rules.add(
                Table.ETHERTYPE,
                FlowPriority.OVERRIDING,
                inside(match().matchVlanId(VlanId.NONE)),
                actions().pushVlan(),
                Table.SOURCE);
        rules.add(
                Table.SECOND_TAG,
                FlowPriority.USUAL,
                inside(tagged()),
                actions().setVlanId(vid(0)),
                Table.FIRST_TAG);
        rules.add(
                Table.SEND,
                FlowPriority.USUAL,
                inside(carriage()),
                actions()
                        .setVlanId(vid(TestFrame.RESERVED_VLAN))
                        .setMpls(MplsEncapsulation.unicast(rules.identity().nickname(), false))
                        .punt());
    }

    /** Carriage for the switch itself goes back as soon as it is native. */
    private static void decapsulation(RuleSet rules) {
        TransitRules.readFirstTag(TestFrame.RESERVED_VLAN, rules);
        rules.add(Table.DELIVER, FlowPriority.USUAL, inside(tagged()), actions().popVlan().punt());
    }

    /**
     * Carriage from another switch goes back once its tags have been read. Open vSwitch 3.1.0 would
     * lose it in decapsulation if it came by a patch port, as it started at the controller.
     */
    private static void arrival(RuleSet rules) {
        TransitRules.read(ON_TRUNKS, rules);
        rules.add(
                Table.BRANCH,
                FlowPriority.OVERRIDING,
                addressed(carriage()).matchMetadata(Metadata.of(ON_TRUNKS)),
                PuntClass.CONTROL.after(actions()));
    }

    private static TrafficSelector.Builder addressed(TrafficSelector.Builder match) {
        return match.matchEthDst(TestFrame.DESTINATION);
    }

    private static TrafficSelector.Builder fromController(TrafficSelector.Builder match) {
        return addressed(match).matchInPort(PortNumber.CONTROLLER);
    }

    private static TrafficSelector.Builder inside(TrafficSelector.Builder match) {
        return match.matchMetadata(INSIDE).matchInPort(PortNumber.CONTROLLER);
    }
}
