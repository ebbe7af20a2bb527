package org.onosproject.trill.dataplane.openflow;

import static com.google.common.base.Preconditions.checkArgument;
import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.encapsulated;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.SerialCopy;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.plan.Tree;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.openflow.Registers.MplsLabels;

/**
 * Copies multi-destination frames. It uses action lists and no groups, so that every gate is a flow
 * rule, whose change a barrier confirms.
 */
final class FloodRules {
    private FloodRules() {}

    static void translate(Flood flood, RuleSet rules) {
        checkFits(flood, flood.branches().size() + 3 * flood.serial().size());
        flood.otherTrees().values().forEach(branches -> checkFits(flood, branches.size()));
        Label label = flood.label();
        branch(flood, flood.tree(), flood.branches(), rules);
        flood.otherTrees().forEach((tree, branches) -> branch(flood, tree, branches, rules));
        if (flood.group().isEmpty()) {
            TransitRules.read(label, rules);
        }
        if (!flood.served()) {
            return;
        }
        if (flood.group().isEmpty()) {
            rules.add(
                    Table.SECOND_TAG,
                    FlowPriority.USUAL,
                    tagged().matchMetadata(Metadata.of(label)),
                    actions().setVlanId(vid(label.low())),
                    Table.FIRST_TAG);
        }
        send(flood, rules, Optional.empty());
        Stream<PortNumber> trunks =
                flood.serial().isEmpty()
                        ? flood.branches().stream()
                        : flood.serial().stream().map(copy -> copy.hop().port());
        rules.hairpins(trunks).forEach(port -> send(flood, rules, Optional.of(port)));
        DeliveryRules.translate(flood, rules);
    }

    private static void checkFits(Flood flood, int actions) {
        checkArgument(
                actions <= DeliveryRules.ACTIONS_PER_RULE,
                "label %s has more branches or serial copies than one rule can hold",
                flood.label());
    }

    static TrafficSelector.Builder to(
            Optional<MacAddress> destination, TrafficSelector.Builder match) {
        destination.ifPresent(match::matchEthDst);
        return match;
    }

    static Instruction output(PortNumber port, Optional<PortNumber> hairpin) {
        return Instructions.createOutput(
                hairpin.equals(Optional.of(port)) ? PortNumber.IN_PORT : port);
    }

    /**
     * Sends a frame that this switch ingresses to the trunks first, and then to the egress ports.
     */
    private static void send(Flood flood, RuleSet rules, Optional<PortNumber> hairpin) {
        Label label = flood.label();
        TrafficTreatment.Builder actions = actions().setVlanId(vid(label.high()));
        if (flood.serial().isEmpty()) {
            actions.setMpls(
                    MplsLabels.multiDestination(
                            flood.tree(), rules.settings().nickname(), label.isFine()));
            flood.branches().forEach(port -> actions.add(output(port, hairpin)));
        }
        for (SerialCopy copy : flood.serial()) {
            Relabelling.prepare(actions, rules)
                    .setMpls(MplsLabels.unicast(copy.egress(), label.isFine()))
                    .add(output(copy.hop().port(), hairpin));
        }
        TrafficSelector.Builder match =
                to(flood.group(), encapsulated().matchMetadata(Metadata.of(label)));
        hairpin.ifPresent(match::matchInPort);
        FlowPriority priority = hairpin.isPresent() ? priority(flood).hairpin() : priority(flood);
        rules.add(Table.FLOOD, priority, match, actions.popVlan(), Table.DECAPSULATE);
    }

    /** Forwards a frame on one tree, once it has passed the reverse-path check. */
    private static void branch(Flood flood, Tree tree, List<PortNumber> branches, RuleSet rules) {
        Label label = flood.label();
        long onTree = Metadata.of(tree);
        TrafficTreatment.Builder actions = actions().setVlanId(vid(label.high()));
        if (flood.served()) {
            toBranches(branches, actions, rules).popVlan().transition(Table.DECAPSULATE.id());
        } else {
            Relabelling.finish(toBranches(branches, actions, rules), rules);
        }
        rules.add(
                Table.BRANCH,
                priority(flood),
                to(flood.group(), encapsulated().matchMetadata(onTree | Metadata.of(label))),
                actions);

        // A single-tag RBridge prunes (X.Y) as VLAN X, and never egresses it (labelling draft,
        // section 3).
        SwitchSettings settings = rules.settings();
        if (settings.singleTag() && settings.profile().labelsLookLikeVlans() && !label.isFine()) {
            rules.add(
                    Table.BRANCH,
                    priority(flood),
                    to(flood.group(), encapsulated().matchMetadata(onTree | Metadata.LABEL_UNREAD))
                            .matchVlanId(vid(label.high())),
                    Relabelling.finish(toBranches(branches, actions(), rules), rules));
        }
    }

    private static TrafficTreatment.Builder toBranches(
            List<PortNumber> branches, TrafficTreatment.Builder actions, RuleSet rules) {
        if (!branches.isEmpty()) {
            Relabelling.prepare(actions, rules).decMplsTtl();
        }
        branches.forEach(actions::setOutput);
        return actions;
    }

    private static FlowPriority priority(Flood flood) {
        return flood.group().isPresent() ? FlowPriority.SPECIFIC : FlowPriority.USUAL;
    }
}
