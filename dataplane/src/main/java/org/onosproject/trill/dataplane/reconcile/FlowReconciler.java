package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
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
    private final Dependencies dependencies = new Dependencies();
    private int wanted;

    Dependencies dependencies() {
        return dependencies;
    }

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
        boolean hadNeeds = false;
        for (FlowRule rule : rules.flows()) {
            Phase adding = Phase.ofAdding(kind, rules, rule);
            RuleState slot = slot(rule);
            boolean first = slot.references++ == 0;
            boolean changed = slot.wanted == null || !RuleState.same(slot.wanted, rule);
            hadNeeds |= !slot.needs.isEmpty();
            wanted += first ? 1 : 0;
            slot.kind = first || kind.compareTo(slot.kind) < 0 ? kind : slot.kind;
            if (changed) {
                slot.wanted = rule;
                slot.groups =
                        !rules.groups().isEmpty() && mayNameGroup(rule)
                                ? rules.groups()
                                : List.of();
                changed(slot, slot.sent == null ? adding : adding.orEarlier(displacing), update);
            }
        }
        if (hadNeeds || !rules.needs().isEmpty()) {
            retainNeeds(rules, displacing, update);
        }
        rules.tallies().forEach((rule, tally) -> slot(rule).tally = tally);
        rules.activity().forEach(rule -> slot(rule).counts = (Station) entry);
    }

    private void retainNeeds(Rules rules, Phase displacing, long update) {
        for (FlowRule rule : rules.flows()) {
            dependencies.want(
                    slot(rule),
                    rules.needs().get(rule).stream().map(this::slot).collect(toImmutableList()));
        }
        Set<RuleState> hastened = new HashSet<>();
        rules.needs().keySet().stream()
                .map(this::slot)
                .filter(RuleState::mayBeHeld)
                .forEach(slot -> hastenNeeds(slot, displacing, update, hastened));
    }

    /** A new exception displaces a part of a rule that the switch holds, so it is as urgent. */
    private void hastenNeeds(RuleState slot, Phase phase, long update, Set<RuleState> done) {
        for (RuleState need : slot.needs) {
            if (done.add(need)) {
                if (!need.isHeld()) {
                    changed(need, phase, update);
                }
                hastenNeeds(need, phase, update, done);
            }
        }
    }

    /** The slot's rule cannot be had for now, so the rules that need it are taken out too. */
    void giveUp(RuleState slot, Phase phase, long update) {
        slot.givenUp = true;
        for (RuleState user : dependencies.users(slot)) {
            if (!user.givenUp && !refused.contains(user)) {
                backlog.add(user, phase, update);
                giveUp(user, phase, update);
            }
        }
    }

    void release(Rules rules, Phase phase, long update) {
        for (FlowRule rule : rules.flows()) {
            RuleState slot = slot(rule);
            if (--slot.references == 0) {
                wanted--;
                slot.wanted = null;
                slot.counts = null;

                slot.groups = List.of();
                slot.needs = List.of();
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
            dependencies.forget(slot);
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
