package org.onosproject.trill.dataplane.openflow;

import static com.google.common.base.Preconditions.checkArgument;
import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.encapsulated;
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
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.openflow.Registers.MplsLabels;

/** Decapsulates frames, and sends them to the egress ports (labelling draft, section 4.3). */
final class EgressRules {
    /** Each action takes at most 16 bytes, and an OpenFlow message at most 64 KB. */
    static final int ACTIONS_PER_RULE = 2000;

    private EgressRules() {}

    static void common(RuleSet rules) {
        Instruction recirculate = GroupFactory.recirculate(rules);
        for (int mark : List.of(Mark.KNOWN_SOURCE, Mark.UNKNOWN_SOURCE, Mark.FROM_TRUNK)) {
            for (byte priority = 0; priority < MplsEncapsulation.PRIORITIES; priority++) {
                decapsulate(rules, mark, priority, recirculate);
            }
            rules.add(
                    Table.DECAPSULATED,
                    FlowPriority.USUAL,
                    match().matchVlanId(vid(mark)),
                    actions().setTunnelId(mark),
                    Table.DELIVER);
        }
        for (int ethertype : MplsEncapsulation.ethertypes(rules.settings())) {
            rules.add(
                    Table.RESTORE_ETHERTYPE,
                    FlowPriority.USUAL,
                    encapsulated().matchMplsLabel(MplsLabels.ethertype(ethertype)),
                    actions().popMpls(new EthType(ethertype)),
                    Table.DECAPSULATED);
        }
        rules.add(
                Table.DELIVERED,
                FlowPriority.USUAL,
                match().matchTunnelId(Mark.UNKNOWN_SOURCE),
                actions().pushVlan(),
                Table.LEARN);
    }

    /**
     * Linux pops no MPLS label from a frame that has a tag, and within one pass Open vSwitch pops
     * labels before tags. So the rule pops the tag and recirculates, and its other actions run in
     * the next pass. They save the mark and the priority in a new tag, because the switch parses
     * the frame once more when the last label is popped.
     */
    private static void decapsulate(
            RuleSet rules, int mark, byte priority, Instruction recirculate) {
        TrafficSelector.Builder frames = encapsulated().matchVlanPcp(priority);
        // A flow hash may have replaced the mark of a known source, so that rule matches any mark.
        boolean anyMark = mark == Mark.KNOWN_SOURCE;
        rules.add(
                Table.DECAPSULATE,
                anyMark ? FlowPriority.FALLBACK : FlowPriority.USUAL,
                anyMark ? frames : frames.matchTunnelId(mark),
                actions()
                        .popVlan()
                        .add(recirculate)
                        .popMpls(MplsEncapsulation.MPLS)
                        .popMpls(MplsEncapsulation.MPLS)
                        .pushVlan()
                        .setVlanId(vid(mark))
                        .setVlanPcp(priority)
                        .writeMetadata(0, Metadata.TREE),
                Table.RESTORE_ETHERTYPE);
    }

    /**
     * Sends a label's frames to the egress ports. Without a destination, the rules apply to every
     * address that has no rule of its own.
     */
    static void deliver(
            Label label,
            Optional<MacAddress> destination,
            List<EgressPort> egressPorts,
            RuleSet rules) {
        FlowPriority priority =
                destination.isPresent() ? FlowPriority.SPECIFIC : FlowPriority.USUAL;
        Supplier<TrafficSelector.Builder> frames =
                () -> FloodRules.to(destination, tagged().matchMetadata(Metadata.of(label)));
        chain(
                rules,
                label,
                destination,
                priority,
                frames.get(),
                outputs(egressPorts, Optional.empty()));
        for (PortNumber port : rules.hairpins(egressPorts.stream().map(EgressPort::port))) {
            chain(
                    rules,
                    label,
                    destination,
                    priority.hairpin(),
                    frames.get().matchInPort(port).matchTunnelId(Mark.FROM_TRUNK),
                    outputs(egressPorts, Optional.of(port)));
        }
    }

    /**
     * The tagged ports come first, while the frame still has its tag with the original priority.
     */
    private static List<Instruction> outputs(
            List<EgressPort> egressPorts, Optional<PortNumber> hairpin) {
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

    /** Splits an action list that is too long for one message into rules in successive tables. */
    private static void chain(
            RuleSet rules,
            Label label,
            Optional<MacAddress> destination,
            FlowPriority priority,
            TrafficSelector.Builder first,
            List<Instruction> outputs) {
        List<List<Instruction>> pieces = Lists.partition(outputs, ACTIONS_PER_RULE);
        checkArgument(
                pieces.size() <= Table.DELIVERED.id() - Table.DELIVER.id(),
                "label %s has more egress ports than one switch can flood to",
                label);
        long continuation =
                pieces.size() > 1 ? Metadata.digest(label + " " + destination + outputs) : 0;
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
            rules.add(table, priority, match, actions);
            popped |= pieces.get(i).contains(Instructions.popVlan());
            match = (popped ? match() : tagged()).matchMetadata(continuation);
        }
    }
}
