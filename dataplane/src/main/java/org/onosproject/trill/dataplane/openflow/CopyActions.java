package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.criteria.PortCriterion;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.flow.instructions.Instructions.GroupInstruction;
import org.onosproject.net.flow.instructions.Instructions.OutputInstruction;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.trill.api.config.MirrorSource.Direction;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;

/**
 * Adds to one rule the actions that copy the frames of mirrored ports: before all else if a frame
 * has just arrived, and after each output. The rule keeps its match and its priority, so the switch
 * replaces it in one step. {@link MirrorRules} takes the copies.
 */
final class CopyActions {
    private final RuleSet rules;
    private final int table;

    /** It is empty if the rule matches frames from any port. */
    private final Optional<PortNumber> inPort;

    private final Set<Long> marks = new LinkedHashSet<>();

    CopyActions(int table, TrafficSelector match, RuleSet rules) {
        this.rules = rules;
        this.table = table;
        inPort =
                Optional.ofNullable((PortCriterion) match.getCriterion(Criterion.Type.IN_PORT))
                        .map(PortCriterion::port);
    }

    /** The marks of the copies that {@link #addTo} has made the rule send. */
    Set<Long> marks() {
        return marks;
    }

    TrafficTreatment addTo(TrafficTreatment plain) {
        TrafficTreatment.Builder actions = actions();
        if (table == Table.PORT.id() && isMirrored(inPort, Direction.IN)) {
            actions.add(copy(Mark.ARRIVING));
        }
        for (Instruction action : plain.immediate()) {
            if (action instanceof GroupInstruction) {
                actions.add(addTo((GroupInstruction) action));
            } else if (action.type() != Instruction.Type.NOACTION) {
                actions.add(action);
                markAfter(action).map(this::copy).ifPresent(actions::add);
            }
        }
        if (marks.isEmpty()) {
            return plain;
        }
        plain.deferred().forEach(actions.deferred()::add);
        Optional.ofNullable(plain.metered()).ifPresent(actions::add);
        Optional.ofNullable(plain.writeMetadata()).ifPresent(actions::add);
        Optional.ofNullable(plain.tableTransition()).ifPresent(actions::add);
        return actions.build();
    }

    /** Only the switch knows which bucket of a fast-failover group sends, so the bucket copies. */
    private Instruction addTo(GroupInstruction action) {
        GroupDescription group = rules.group(action.groupId());
        if (group.type() != GroupDescription.Type.FAILOVER) {
            return action;
        }
        List<Instruction> outputs = new ArrayList<>();
        boolean copies = false;
        for (GroupBucket bucket : group.buckets().buckets()) {
            Instruction output = Iterables.getOnlyElement(bucket.treatment().immediate());
            Optional<Long> mark = markAfter(output);
            mark.ifPresent(marks::add);
            copies |= mark.isPresent();
            outputs.add(
                    mark.isPresent()
                            ? GroupFactory.sendAndCopy(output, mark.get(), rules)
                            : output);
        }
        return copies ? GroupFactory.withOutputs(group, outputs, rules) : action;
    }

    private Optional<Long> markAfter(Instruction action) {
        if (!(action instanceof OutputInstruction)) {
            return Optional.empty();
        }
        if (action.equals(Instructions.createOutput(PortNumber.IN_PORT))) {
            return Optional.of(Mark.RETURNING).filter(mark -> isMirrored(inPort, Direction.OUT));
        }
        return Optional.of(((OutputInstruction) action).port())
                .filter(port -> isMirrored(Optional.of(port), Direction.OUT))
                .map(Mark::leaving);
    }

    private boolean isMirrored(Optional<PortNumber> port, Direction way) {
        return rules.settings().mirrors().stream()
                .anyMatch(
                        mirror ->
                                mirror.copies(way) && port.map(mirror.port()::equals).orElse(true));
    }

    private Instruction copy(long mark) {
        marks.add(mark);
        return GroupFactory.copy(mark, rules);
    }
}
