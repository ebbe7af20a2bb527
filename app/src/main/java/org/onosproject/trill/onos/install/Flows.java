package org.onosproject.trill.onos.install;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.trill.pipeline.Rules;
import org.onosproject.trill.plan.PlanEntry;
import org.onosproject.trill.plan.PlanKey;
import org.onosproject.trill.plan.Station;

/**
 * The flow rules of one switch: those that the plan wants, against those that it holds. Differences
 * are per switch and not per entry, since entries share rules and a rule may pass between them.
 */
final class Flows {
    private final Map<FlowRule, Slot> slots = new HashMap<>();
    private final Backlog backlog = new Backlog();
    private final Set<Slot> refused = new LinkedHashSet<>();
    private int wanted;

    Backlog backlog() {
        return backlog;
    }

    /** Wanted, tried and not there. They hold up no confirmation, and are tried again slowly. */
    Set<Slot> refused() {
        return refused;
    }

    Collection<Slot> slots() {
        return slots.values();
    }

    Optional<Slot> find(FlowRule rule) {
        return Optional.ofNullable(slots.get(rule));
    }

    Slot slot(FlowRule rule) {
        return slots.computeIfAbsent(rule, Slot::new);
    }

    int wanted() {
        return wanted;
    }

    /**
     * Wants the rules of an entry.
     *
     * @param displacing the latest phase in which another rule that has the same place may go
     */
    void retain(PlanEntry entry, Rules rules, Phase displacing, long update) {
        PlanKey.Kind kind = entry.key().kind();
        Phase adding = Phase.ofAdding(kind);
        for (FlowRule rule : rules.flows()) {
            Slot slot = slot(rule);
            boolean first = slot.references++ == 0;
            boolean changed = slot.wanted == null || !Slot.same(slot.wanted, rule);
            wanted += first ? 1 : 0;
            slot.kind = first || kind.compareTo(slot.kind) < 0 ? kind : slot.kind;
            if (changed) {
                slot.wanted = rule;
                slot.groups = mayNameGroup(rule) ? rules.groups() : List.of();
                changed(slot, slot.sent == null ? adding : adding.orEarlier(displacing), update);
            }
        }
        rules.activity().ifPresent(rule -> slot(rule).counts = (Station) entry);
    }

    void release(Rules rules, Phase phase, long update) {
        for (FlowRule rule : rules.flows()) {
            Slot slot = slot(rule);
            if (--slot.references == 0) {
                wanted--;
                slot.wanted = null;
                slot.counts = null;
                slot.groups = List.of();
                changed(slot, phase, update);
            }
        }
    }

    private void changed(Slot slot, Phase phase, long update) {
        slot.failures = 0;
        slot.notBefore = 0;
        slot.blockedSince = 0;
        slot.givenUp = false;
        reconsider(slot, phase, update);
    }

    /** Queues the slot if the switch differs from the plan there, and lets go of it otherwise. */
    void reconsider(Slot slot, Phase phase, long update) {
        refused.remove(slot);
        if (!slot.isSettled()) {
            backlog.add(slot, phase, update);
            return;
        }
        backlog.remove(slot);
        dropIfEmpty(slot);
    }

    void dropIfEmpty(Slot slot) {
        if (slot.wanted == null && slot.sent == null) {
            slots.remove(slot.place, slot);
        }
    }

    void refuse(Slot slot) {
        backlog.remove(slot);
        refused.remove(slot);
        refused.add(slot);
    }

    /** A P4 action may name a multicast group in a parameter, where it cannot be seen. */
    private static boolean mayNameGroup(FlowRule rule) {
        return rule.treatment().allInstructions().stream()
                .map(Instruction::type)
                .anyMatch(
                        type ->
                                type == Instruction.Type.GROUP
                                        || type == Instruction.Type.PROTOCOL_INDEPENDENT);
    }
}
