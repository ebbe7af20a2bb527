package org.onosproject.trill.dataplane.openflow;

import static com.google.common.base.Preconditions.checkArgument;
import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.carriage;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.onlab.packet.EthType;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.EgressPort;

/** Takes frames out of the carriage and gives them to outlets (labelling draft, section 4.3). */
final class EgressRules {
    /** Each action takes at most 16 bytes, and an OpenFlow message at most 64 KB. */
    static final int ACTIONS_PER_RULE = 2000;

    private EgressRules() {}

    static void common(RuleSet rules) {
        Instruction recirculate = GroupFactory.recirculate(rules);
        for (int note :
                List.of(
                        RegisterMark.KNOWN_SOURCE,
                        RegisterMark.UNKNOWN_SOURCE,
                        RegisterMark.FROM_TRUNK)) {
            for (byte priority = 0; priority < MplsEncapsulation.PRIORITIES; priority++) {
                decapsulate(rules, note, priority, recirculate);
            }
            rules.add(
                    Table.DECAPSULATED,
                    FlowPriority.USUAL,
                    match().matchVlanId(vid(note)),
                    actions().setTunnelId(note),
                    Table.DELIVER);
        }
        for (int ethertype : MplsEncapsulation.ethertypes(rules.identity())) {
            rules.add(
                    Table.RESTORE_ETHERTYPE,
                    FlowPriority.USUAL,
                    carriage().matchMplsLabel(MplsEncapsulation.ethertype(ethertype)),
                    actions().popMpls(new EthType(ethertype)),
                    Table.DECAPSULATED);
        }
        rules.add(
                Table.DELIVERED,
                FlowPriority.USUAL,
                match().matchTunnelId(RegisterMark.UNKNOWN_SOURCE),
                actions().pushVlan(),
                Table.LEARN);
    }

    /**
     * Linux pops no label from a frame that has a tag, and within one pass Open vSwitch pops labels
     * before tags. So the tag comes off in a pass of its own, and the rule's later actions run in
     * the next. They put the note and the priority in a new tag, to cross to the pass after that.
     */
    private static void decapsulate(
            RuleSet rules, int note, byte priority, Instruction recirculate) {
        TrafficSelector.Builder frames = carriage().matchVlanPcp(priority);
        boolean anyLane = note == RegisterMark.KNOWN_SOURCE;
        rules.add(
                Table.DECAPSULATE,
                anyLane ? FlowPriority.FALLBACK : FlowPriority.USUAL,
                anyLane ? frames : frames.matchTunnelId(note),
                actions()
                        .popVlan()
                        .add(recirculate)
                        .popMpls(MplsEncapsulation.MPLS)
                        .popMpls(MplsEncapsulation.MPLS)
                        .pushVlan()
                        .setVlanId(vid(note))
                        .setVlanPcp(priority)
                        .writeMetadata(0, Metadata.TREE),
                Table.RESTORE_ETHERTYPE);
    }

    /** Sends a label's frames to the outlets: those for one address, or else all the others. */
    static void deliver(
            Label label,
            Optional<MacAddress> destination,
            List<EgressPort> outlets,
            RuleSet rules) {
        FlowPriority rank = destination.isPresent() ? FlowPriority.SPECIFIC : FlowPriority.USUAL;
        Supplier<TrafficSelector.Builder> frames =
                () -> FloodRules.to(destination, tagged().matchMetadata(Metadata.of(label)));
        chain(rules, label, destination, rank, frames.get(), outputs(outlets, Optional.empty()));
        for (PortNumber port : rules.hairpins(outlets.stream().map(EgressPort::port))) {
            chain(
                    rules,
                    label,
                    destination,
                    rank.hairpin(),
                    frames.get().matchInPort(port).matchTunnelId(RegisterMark.FROM_TRUNK),
                    outputs(outlets, Optional.of(port)));
        }
    }

    /** The tagged outlets come first, while the tag still has the original priority. */
    private static List<Instruction> outputs(
            List<EgressPort> outlets, Optional<PortNumber> hairpin) {
        List<Instruction> withTag = new ArrayList<>();
        List<Instruction> withoutTag = new ArrayList<>(List.of(Instructions.popVlan()));
        for (EgressPort outlet : outlets) {
            Instruction output = FloodRules.output(outlet.port(), hairpin);
            if (outlet.untagged()) {
                withoutTag.add(output);
            } else {
                withTag.add(Instructions.modVlanId(vid(outlet.vlan())));
                withTag.add(output);
            }
        }
        withTag.addAll(withoutTag);
        return withTag;
    }

    /** Cuts a list that is too long for one message into rules in successive tables. */
    private static void chain(
            RuleSet rules,
            Label label,
            Optional<MacAddress> destination,
            FlowPriority rank,
            TrafficSelector.Builder first,
            List<Instruction> outputs) {
        List<List<Instruction>> pieces = Lists.partition(outputs, ACTIONS_PER_RULE);
        checkArgument(
                pieces.size() <= Table.DELIVERED.id() - Table.DELIVER.id(),
                "label %s has more outlets than one switch can flood to",
                label);
        long link = pieces.size() > 1 ? Metadata.digest(label + " " + destination + outputs) : 0;
        TrafficSelector.Builder match = first;
        boolean popped = false;
        for (int i = 0; i < pieces.size(); i++) {
            TrafficTreatment.Builder actions = actions();
            pieces.get(i).forEach(actions::add);
            int table = Table.DELIVER.id() + i;
            if (i < pieces.size() - 1) {
                actions.writeMetadata(link, Metadata.ALL).transition(table + 1);
            } else if (i > 0) {
                actions.writeMetadata(Metadata.of(label), Metadata.ALL)
                        .transition(Table.DELIVERED.id());
            } else {
                actions.transition(Table.DELIVERED.id());
            }
            rules.add(table, rank, match, actions);
            popped |= pieces.get(i).contains(Instructions.popVlan());
            match = (popped ? match() : tagged()).matchMetadata(link);
        }
    }
}
