package org.onosproject.trill.dataplane.openflow;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.LagPort;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;

/**
 * Sends a label's frames to the egress ports. Without a destination, the rules apply to every
 * address that has no rule of its own.
 *
 * <p>Which members of link aggregations send a flood depends on where it came from. Each {@link
 * Origin} has a rule with its whole list of ports, and each rule needs its exceptions.
 */
final class DeliveryRules {
    /** Each action takes at most 16 bytes, and an OpenFlow message at most 64 KB. */
    static final int ACTIONS_PER_RULE = 2000;

    /** Where a frame came from. The rule of a later constant beats that of an earlier one. */
    private enum Origin {
        ANY(0),
        MEMBER(1),
        TRUNK(2),
        HAIRPIN(3),
        PEER(4),
        PEER_HAIRPIN(5);

        private final int step;

        Origin(int step) {
            this.step = step;
        }
    }

    private final Label label;
    private final Optional<MacAddress> destination;
    private final RuleSet rules;

    private DeliveryRules(Label label, Optional<MacAddress> destination, RuleSet rules) {
        this.label = label;
        this.destination = destination;
        this.rules = rules;
    }

    static void toStation(Label label, MacAddress station, EgressPort port, RuleSet rules) {
        new DeliveryRules(label, Optional.of(station), rules).fromAnywhere(List.of(port));
    }

    static void translate(Flood flood, RuleSet rules) {
        DeliveryRules delivery = new DeliveryRules(flood.label(), flood.group(), rules);
        if (flood.lagPorts().isEmpty()) {
            delivery.fromAnywhere(flood.egressPorts());
        } else {
            delivery.fromThisSwitch(flood, delivery.fromTrunks(flood));
        }
    }

    private void fromAnywhere(List<EgressPort> ports) {
        add(Origin.ANY, frames(), outputs(ports, Optional.empty()));
        hairpins(Origin.HAIRPIN, this::trunkFrames, ports);
    }

    private void fromThisSwitch(Flood flood, List<FlowRule> fromTrunks) {
        List<FlowRule> exceptions = new ArrayList<>(fromTrunks);
        for (PortNumber member : siblings(flood)) {
            List<FlowRule> exception =
                    addException(
                            Origin.MEMBER,
                            () -> frames().matchInPort(member),
                            flood.egressPortsFrom(member));
            // A member that is a hybrid port also receives frames of other RBridges.
            exception.forEach(rule -> rules.needs(rule, fromTrunks));
            exceptions.addAll(exception);
        }
        List<EgressPort> ports = flood.egressPortsWith(LagPort::local);
        rules.needs(add(Origin.ANY, frames(), outputs(ports, Optional.empty())), exceptions);
    }

    private List<FlowRule> fromTrunks(Flood flood) {
        List<FlowRule> exceptions = new ArrayList<>();
        for (Nickname peer : peers(flood)) {
            Supplier<TrafficSelector.Builder> frames =
                    () -> frames().matchTunnelId(Mark.ingressedBy(peer));
            List<EgressPort> ports = flood.egressPortsFrom(peer);
            exceptions.add(EgressRules.markIngress(label, peer, rules));
            exceptions.addAll(addException(Origin.PEER, frames, ports));
            hairpins(Origin.PEER_HAIRPIN, frames, ports);
        }
        List<EgressPort> ports = flood.egressPortsWith(LagPort::designated);
        hairpins(Origin.HAIRPIN, this::trunkFrames, ports)
                .forEach(hairpin -> rules.needs(hairpin, exceptions));
        List<FlowRule> general = addException(Origin.TRUNK, this::trunkFrames, ports);
        general.forEach(rule -> rules.needs(rule, exceptions));
        return general;
    }

    /**
     * Adds an origin's rule, and just below it one that drops the same frames. If a flow poll
     * overlaps a change of the first, ONOS removes it and adds it again. The second never changes,
     * so the frames do not fall through to another origin's ports meanwhile.
     */
    private List<FlowRule> addException(
            Origin origin, Supplier<TrafficSelector.Builder> frames, List<EgressPort> ports) {
        FlowRule deliver = add(origin, frames.get(), outputs(ports, Optional.empty()));
        FlowRule drop =
                rules.add(Table.DELIVER.id(), priority(origin) - 1, frames.get(), actions().drop());
        rules.needs(drop, List.of(deliver));
        return List.of(deliver, drop);
    }

    /** Every other priority is left free for {@link #addException}. */
    private int priority(Origin origin) {
        return FlowPriority.USUAL.value()
                + 2 * ((destination.isPresent() ? Origin.values().length : 0) + origin.step);
    }

    /**
     * A member that sends needs no exception itself: no frame leaves by the port that it came in
     * on.
     */
    private static List<PortNumber> siblings(Flood flood) {
        return flood.lagPorts().stream()
                .filter(LagPort::local)
                .flatMap(
                        sender ->
                                sender.members().stream()
                                        .filter(port -> !port.equals(sender.egressPort().port())))
                .distinct()
                .sorted(Comparator.comparingLong(PortNumber::toLong))
                .collect(toImmutableList());
    }

    private static List<Nickname> peers(Flood flood) {
        return flood.lagPorts().stream()
                .filter(LagPort::designated)
                .flatMap(sender -> sender.peers().stream())
                .distinct()
                .collect(toImmutableList());
    }

    private List<FlowRule> hairpins(
            Origin origin, Supplier<TrafficSelector.Builder> frames, List<EgressPort> ports) {
        List<FlowRule> added = new ArrayList<>();
        for (PortNumber port : rules.hairpins(ports.stream().map(EgressPort::port))) {
            added.add(
                    add(origin, frames.get().matchInPort(port), outputs(ports, Optional.of(port))));
        }
        return added;
    }

    private TrafficSelector.Builder frames() {
        return FloodRules.to(destination, tagged().matchMetadata(Metadata.of(label)));
    }

    /**
     * The mark may name the ingress RBridge, but the tag still has the mark that was saved in it.
     */
    private TrafficSelector.Builder trunkFrames() {
        return frames().matchVlanId(vid(Mark.FROM_TRUNK));
    }

    /**
     * The tagged ports come first, while the frame still has its tag with the original priority.
     */
    static List<Instruction> outputs(List<EgressPort> egressPorts, Optional<PortNumber> hairpin) {
        List<Instruction> withTag = new ArrayList<>();
        List<Instruction> withoutTag = new ArrayList<>(List.of(Instructions.popVlan()));
        for (EgressPort egress : egressPorts) {
            Instruction output = FloodRules.output(egress.port(), hairpin);
            if (egress.untagged()) {
                withoutTag.add(output);
            } else {
                withTag.add(Instructions.modVlanId(vid(egress.vlan())));
                withTag.add(output);
            }
        }
        withTag.addAll(withoutTag);
        return withTag;
    }

    /**
     * Splits an action list that is too long for one message into rules in successive tables, and
     * returns the first rule.
     */
    private FlowRule add(Origin origin, TrafficSelector.Builder first, List<Instruction> outputs) {
        List<List<Instruction>> pieces = Lists.partition(outputs, ACTIONS_PER_RULE);
        checkArgument(
                pieces.size() <= Table.DELIVERED.id() - Table.DELIVER.id(),
                "label %s has more egress ports than one switch can flood to",
                label);
        long continuation =
                pieces.size() > 1 ? Metadata.digest(label + " " + destination + outputs) : 0;

        List<FlowRule> added = new ArrayList<>();
        TrafficSelector.Builder match = first;
        boolean popped = false;
        for (int i = 0; i < pieces.size(); i++) {
            TrafficTreatment.Builder actions = actions();
            pieces.get(i).forEach(actions::add);
            int table = Table.DELIVER.id() + i;
            if (i < pieces.size() - 1) {
                actions.writeMetadata(continuation, Metadata.ALL).transition(table + 1);
            } else if (i > 0) {
                actions.writeMetadata(Metadata.of(label), Metadata.ALL)
                        .transition(Table.DELIVERED.id());
            } else {
                actions.transition(Table.DELIVERED.id());
            }
            added.add(rules.add(table, priority(origin), match, actions));
            popped |= pieces.get(i).contains(Instructions.popVlan());
            match = (popped ? match() : tagged()).matchMetadata(continuation);
        }
        return added.get(0);
    }
}
