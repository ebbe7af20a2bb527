package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.encapsulated;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import org.onlab.packet.VlanId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.openflow.Registers.MplsLabels;

/**
 * Lets the controller's {@link TestFrame}s into the rules that carry stations' frames, and out of
 * them again. No rule here does any of the work that is being tested.
 */
final class TestFrameRules {
    private static final Label ON_TRUNKS = Label.vlan(TestFrame.VLAN);

    private TestFrameRules() {}

    static void common(RuleSet rules) {
        // A station could send to the test frames' address too, so drop such frames.
        rules.add(Table.GATE, FlowPriority.SPECIFIC, addressed(match()), actions().drop());
        encapsulation(rules);
        rules.add(
                Table.PORT,
                FlowPriority.ABOVE_SPECIFIC,
                fromController(encapsulated()),
                actions(),
                Table.NICKNAME);
        decapsulation(rules);
        arrival(rules);
        rules.add(
                Table.PORT,
                FlowPriority.OVERRIDING,
                fromController(encapsulated()).matchVlanId(vid(TestFrame.RELABELLING_VLAN)),
                actions().decMplsTtl().punt());
    }

    /** Returns a native test frame to the controller as soon as the switch has encapsulated it. */
    private static void encapsulation(RuleSet rules) {
        rules.add(
                Table.PORT, FlowPriority.SPECIFIC, fromController(match()), actions(), Table.GATE);
        rules.add(
                Table.GATE,
                FlowPriority.OVERRIDING,
                fromController(match()),
                actions().writeMetadata(Metadata.LOCAL_TEST_FRAME, Metadata.ALL),
                Table.ETHERTYPE);
        // This lets the controller test an Ethertype before the switch accepts it from stations.
        rules.add(
                Table.ETHERTYPE,
                FlowPriority.OVERRIDING,
                localTest(match().matchVlanId(VlanId.NONE)),
                actions().pushVlan(),
                Table.SOURCE);
        rules.add(
                Table.SECOND_TAG,
                FlowPriority.USUAL,
                localTest(tagged()),
                actions().setVlanId(vid(0)),
                Table.FIRST_TAG);
        rules.add(
                Table.SEND,
                FlowPriority.USUAL,
                localTest(encapsulated()),
                actions()
                        .setVlanId(vid(TestFrame.RESERVED_VLAN))
                        .setMpls(MplsLabels.unicast(rules.settings().nickname(), false))
                        .punt());
    }

    /** Returns a test frame for this switch to the controller as soon as it is decapsulated. */
    private static void decapsulation(RuleSet rules) {
        TransitRules.readFirstTag(TestFrame.RESERVED_VLAN, rules);
        rules.add(
                Table.DELIVER, FlowPriority.USUAL, localTest(tagged()), actions().popVlan().punt());
    }

    /**
     * Returns a test frame from another switch once its tags have been read. It is not
     * decapsulated, because Open vSwitch 3.1.0 loses a frame there if it started at the controller
     * and came by a patch port.
     */
    private static void arrival(RuleSet rules) {
        TransitRules.read(ON_TRUNKS, rules);
        rules.add(
                Table.BRANCH,
                FlowPriority.OVERRIDING,
                addressed(encapsulated()).matchMetadata(Metadata.of(ON_TRUNKS)),
                PuntClass.CONTROL.punt(actions()));
    }

    private static TrafficSelector.Builder addressed(TrafficSelector.Builder match) {
        return match.matchEthDst(TestFrame.DESTINATION);
    }

    private static TrafficSelector.Builder fromController(TrafficSelector.Builder match) {
        return addressed(match).matchInPort(PortNumber.CONTROLLER);
    }

    private static TrafficSelector.Builder localTest(TrafficSelector.Builder match) {
        return match.matchMetadata(Metadata.LOCAL_TEST_FRAME).matchInPort(PortNumber.CONTROLLER);
    }
}
