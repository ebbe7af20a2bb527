package org.onosproject.trill.dataplane.reconcile;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.spi.Rules;

/**
 * The flow rules of one switch: those that the plan wants, against those that it holds. Differences
 * are per switch and not per entry, since entries share rules and a rule may pass between them.
 */
final class FlowReconciler {
    private final Map<FlowRule, RuleState> slots = new HashMap<>();
    private final Backlog backlog = new Backlog();
    private final Set<RuleState> refused = new LinkedHashSet<>();
    private int wanted;

    Backlog backlog() {
        return backlog;
    }

    /** Wanted, tried and not there. They hold up no confirmation, and are tried again slowly. */
    Set<RuleState> refused() {
        return refused;
    }

    Collection<RuleState> slots() {
        return slots.values();
    }

    Optional<RuleState> find(FlowRule rule) {
        return Optional.ofNullable(slots.get(rule));
    }

    RuleState slot(FlowRule rule) {
        return slots.computeIfAbsent(rule, RuleState::new);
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
        for (FlowRule rule : rules.flows()) {
            Phase adding = Phase.ofAdding(kind, rules, rule);
            RuleState slot = slot(rule);
            boolean first = slot.references++ == 0;
            boolean changed = slot.wanted == null || !RuleState.same(slot.wanted, rule);
            wanted += first ? 1 : 0;
            slot.kind = first || kind.compareTo(slot.kind) < 0 ? kind : slot.kind;
            if (changed) {
                slot.wanted = rule;
                slot.groups = mayNameGroup(rule) ? rules.groups() : List.of();
                changed(slot, slot.sent == null ? adding : adding.orEarlier(displacing), update);
            }
        }
        rules.drops().forEach((rule, limit) -> slot(rule).dropsFor = limit);
        rules.activity().ifPresent(rule -> slot(rule).counts = (Station) entry);
    }

    void release(Rules rules, Phase phase, long update) {
        for (FlowRule rule : rules.flows()) {
            RuleState slot = slot(rule);
            if (--slot.references == 0) {
                wanted--;
                slot.wanted = null;
                slot.counts = null;
                slot.dropsFor = null;
                slot.groups = List.of();
                changed(slot, phase, update);
            }
        }
    }

    private void changed(RuleState slot, Phase phase, long update) {
        slot.failures = 0;
        slot.notBefore = 0;
        slot.blockedSince = 0;
        slot.givenUp = false;
        reconsider(slot, phase, update);
    }

    /** Queues the slot if the switch differs from the plan there, and lets go of it otherwise. */
    void reconsider(RuleState slot, Phase phase, long update) {
        refused.remove(slot);
        if (!slot.isSettled()) {
            backlog.add(slot, phase, update);
            return;
        }
        backlog.remove(slot);
        dropIfEmpty(slot);
    }

    void dropIfEmpty(RuleState slot) {
        if (slot.wanted == null && slot.sent == null) {
            slots.remove(slot.place, slot);
        }
    }

    void refuse(RuleState slot) {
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
