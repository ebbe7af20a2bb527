package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.encapsulated;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.openflow.Registers.MplsLabels;

/**
 * Spreads unicast over a link aggregation: first over its RBridges, and then over the members of
 * one switch. A change replaces rules in their places, and each rule needs those that it leads to.
 * So a frame always finds an old way or a new one.
 */
final class AggregationRules {
    private final Aggregation aggregation;
    private final Label label;
    private final long metadata;
    private final RuleSet rules;

    private AggregationRules(Aggregation aggregation, RuleSet rules) {
        this.aggregation = aggregation;
        this.rules = rules;
        label = aggregation.label();
        metadata = Metadata.aggregation(label, aggregation.lag());
    }

    static void translate(Aggregation aggregation, RuleSet rules) {
        new AggregationRules(aggregation, rules).translate();
    }

    private void translate() {
        List<FlowRule> egress = aggregation.egressPorts().isEmpty() ? List.of() : chooseMember();
        FlowRule fromTrunk =
                rules.add(
                        Table.AGGREGATION,
                        FlowPriority.ABOVE_SPECIFIC,
                        frames().matchTunnelId(Mark.FROM_TRUNK),
                        toThisSwitch());
        rules.needs(fromTrunk, egress);
        List<FlowRule> needed = new ArrayList<>(List.of(fromTrunk));
        for (PortNumber member : aggregation.members()) {
            needed.add(
                    rules.add(
                            Table.AGGREGATION,
                            FlowPriority.SPECIFIC,
                            frames().matchInPort(member),
                            withLabel(actions().popVlan()),
                            Table.DELIVERED));
        }
        needed.addAll(egress);
        chooseRBridge(needed);
    }

    private void chooseRBridge(List<FlowRule> needed) {
        List<Nickname> rbridges = aggregation.rbridges();
        if (rbridges.size() == 1) {
            rules.needs(
                    rules.add(Table.AGGREGATION, FlowPriority.USUAL, frames(), to(rbridges.get(0))),
                    needed);
            return;
        }
        // A frame from an unknown source has no flow hash.
        FlowRule unknown =
                rules.add(
                        Table.AGGREGATION,
                        FlowPriority.ABOVE_USUAL,
                        frames().matchTunnelId(Mark.UNKNOWN_SOURCE),
                        to(rbridges.get(0)));
        rules.needs(unknown, needed);
        FlowRule general =
                rules.add(
                        Table.AGGREGATION,
                        FlowPriority.USUAL,
                        frames(),
                        actions(),
                        Table.SHARE_ADDRESSES);
        rules.needs(general, needed);
        rules.needs(general, List.of(unknown, ShareRules.forRBridges(rules)));
        for (int share = 0; share < ShareRules.SHARES; share++) {
            FlowRule choice =
                    rules.add(
                            Table.SPREAD,
                            FlowPriority.USUAL,
                            frames().matchVlanId(vid(share)),
                            to(rbridges.get(share * rbridges.size() / ShareRules.SHARES)));
            rules.needs(choice, needed);
            rules.needs(general, List.of(choice));
        }
    }

    private TrafficTreatment.Builder to(Nickname rbridge) {
        return rbridge.equals(rules.settings().nickname())
                ? toThisSwitch()
                : withLabel(actions())
                        .setVlanId(vid(label.high()))
                        .setMpls(MplsLabels.unicast(rbridge, label.isFine()))
                        .transition(Table.INGRESS_ROUTE.id());
    }

    /** With its label back, the frame is flooded like one to an unknown address. */
    private TrafficTreatment.Builder toThisSwitch() {
        return (aggregation.egressPorts().isEmpty() ? withLabel(actions()) : actions())
                .popVlan()
                .transition(Table.DECAPSULATE.id());
    }

    /** Returns the rule that takes the decapsulated frames. */
    private List<FlowRule> chooseMember() {
        TrafficTreatment.Builder toFirst =
                withLabel(output(aggregation.egressPorts().get(0), Optional.empty()))
                        .transition(Table.DELIVERED.id());
        FlowRule general = toMembers(metadata, toFirst, UnaryOperator.identity());
        if (aggregation.hashes()) {
            // The hash would overwrite the mark of an unknown source.
            FlowRule unknown =
                    rules.add(
                            Table.DELIVER,
                            FlowPriority.ABOVE_USUAL,
                            decapsulated(metadata).matchTunnelId(Mark.UNKNOWN_SOURCE),
                            toFirst);
            rules.needs(general, List.of(unknown));
        }
        aggregation.foreignMembers().forEach(this::chooseMemberAndLearn);
        return List.of(general);
    }

    /** The hash overwrites the mark, so the metadata holds a foreign RBridge's nickname. */
    private void chooseMemberAndLearn(Nickname ingress) {
        long digest = Metadata.aggregation(label, aggregation.lag(), ingress);
        UnaryOperator<TrafficTreatment.Builder> learn =
                actions -> RemoteLearningRules.learn(label, ingress, actions);
        FlowRule general =
                toMembers(
                        digest,
                        learn.apply(output(aggregation.egressPorts().get(0), Optional.empty())),
                        learn);
        rules.needs(EgressRules.readIngress(metadata, ingress, digest, rules), List.of(general));
    }

    /**
     * Sends the frames with a digest to the members, and returns the rule that needs the others.
     *
     * @param unhashed the actions if the switch does not choose by the flow
     * @param then appends what follows any other output
     */
    private FlowRule toMembers(
            long digest,
            TrafficTreatment.Builder unhashed,
            UnaryOperator<TrafficTreatment.Builder> then) {
        List<EgressPort> ports = aggregation.egressPorts();
        List<FlowRule> needed = new ArrayList<>();
        for (EgressPort port : ports) {
            if (rules.settings().hybridPorts().contains(port.port())) {
                needed.add(
                        rules.add(
                                Table.DELIVER,
                                FlowPriority.SPECIFIC,
                                decapsulated(digest)
                                        .matchInPort(port.port())
                                        .matchVlanId(vid(Mark.FROM_TRUNK)),
                                then.apply(output(port, Optional.of(port.port())))));
            }
        }
        TrafficTreatment.Builder actions = unhashed;
        if (aggregation.hashes()) {
            needed.add(ShareRules.forMembers(rules));
            for (int share = 0; share < ShareRules.SHARES; share++) {
                needed.add(
                        rules.add(
                                Table.MEMBER,
                                FlowPriority.USUAL,
                                decapsulated(digest).matchVlanId(vid(share)),
                                then.apply(
                                        output(
                                                ports.get(share % ports.size()),
                                                Optional.empty()))));
            }
            actions = actions().transition(Table.MEMBER_SOURCE_PORT.id());
        }
        FlowRule general =
                rules.add(Table.DELIVER, FlowPriority.USUAL, decapsulated(digest), actions);
        rules.needs(general, needed);
        return general;
    }

    private static TrafficTreatment.Builder output(EgressPort port, Optional<PortNumber> hairpin) {
        TrafficTreatment.Builder actions = actions();
        DeliveryRules.outputs(List.of(port), hairpin).forEach(actions::add);
        return actions;
    }

    private TrafficTreatment.Builder withLabel(TrafficTreatment.Builder actions) {
        return actions.writeMetadata(Metadata.of(label), Metadata.ALL);
    }

    private TrafficSelector.Builder frames() {
        return encapsulated().matchMetadata(metadata);
    }

    private static TrafficSelector.Builder decapsulated(long digest) {
        return RuleSet.tagged().matchMetadata(digest);
    }
}
