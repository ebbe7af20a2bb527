package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.core.plan.PlanKey;

/** Works off a switch's backlog, one operation at a time: ONOS keeps no order between two. */
final class FlowWriter {
    /** A shut waits this long for the group of its new rule. Then the old rule is just removed. */
    private static final long SHUT_TIMEOUT = 1000;

    /** More than one of ONOS's group polls, which a new master must make before it adds a group. */
    private static final long GROUP_TIMEOUT = 15_000;

    private static final long FIRST_BACKOFF = 50;
    private static final long RETRY = 1000;
    private static final int ATTEMPTS = 4;

    /** A rule may name a new meter, which ONOS sends when it sees fit. */
    private static final int PATIENT_ATTEMPTS = 8;

    /**
     * For this long after an addition, ONOS may send the rule again by itself, on an old poll or on
     * news of an earlier removal. If that overtook our removal, nothing would list the rule.
     */
    private static final long RESENT_WITHIN = 10_000;

    private final FlowTable table;
    private final FlowReconciler flows;
    private final GroupReconciler groups;
    private final CounterReader counters;
    private final Worker worker;
    private final BooleanSupplier planLacksEssentials;

    /** Rules to remove once more for that reason, each with the time when it is due. */
    private final Map<FlowRule, Long> repeatDeletes = new LinkedHashMap<>();

    private @Nullable Operation inFlight;
    private @Nullable Set<FlowRule> recorded;
    private long nextRetry;
    private long written;

    FlowWriter(
            FlowTable table,
            FlowReconciler flows,
            GroupReconciler groups,
            CounterReader counters,
            Worker worker,
            BooleanSupplier planLacksEssentials) {
        this.planLacksEssentials = planLacksEssentials;
        this.table = table;
        this.flows = flows;
        this.groups = groups;
        this.counters = counters;
        this.worker = worker;
    }

    long written() {
        return written;
    }

    /** Additions and removals that are owed. Retries of refused rules are not. */
    int pending() {
        return flows.backlog().size() + (inFlight == null ? 0 : inFlight.owed.size());
    }

    long oldest() {
        return Math.min(
                flows.backlog().oldest(), inFlight == null ? Long.MAX_VALUE : inFlight.since);
    }

    /** For how long the switch has owed an answer. */
    long silence() {
        return inFlight == null ? 0 : worker.now() - inFlight.sentAt;
    }

    boolean isWriting(RuleState slot) {
        return inFlight != null && inFlight.rules.containsKey(slot);
    }

    /**
     * Gives a set that has the places which are being written, and gains those written from now on.
     */
    Set<FlowRule> recordWrites() {
        recorded = new HashSet<>(inFlight == null ? Set.of() : inFlight.rules.values());
        return recorded;
    }

    void stopRecording() {
        recorded = null;
    }

    void pump(long untranslated) {
        while (inFlight == null) {
            List<RuleState> batch = flows.backlog().next(untranslated, this::isDue);
            if (batch.isEmpty()) {
                retryRefused();
                return;
            }
            boolean incomplete = lacksEssentials();
            Set<RuleState> going = new LinkedHashSet<>();
            batch.forEach(slot -> choose(slot, incomplete, going));
            if (!going.isEmpty()) {
                send(List.copyOf(going));
            }
        }
    }

    /** Takes a slot that is due. If it must wait for others, they go in its place. */
    private void choose(RuleState slot, boolean incomplete, Set<RuleState> going) {
        if (slot.phase == null || going.size() >= Backlog.BATCH || going.contains(slot)) {
            return;
        }
        if (lacksNeeds(slot)) {
            flows.giveUp(slot, slot.phase, slot.since);
        }
        List<RuleState> before = flows.dependencies().before(slot);
        if (!before.isEmpty()) {
            before.stream()
                    .filter(other -> other.phase != null && isDue(other))
                    .forEach(other -> choose(other, incomplete, going));
        } else if ((slot.givenUp && !slot.mayBeHeld())
                || (slot.phase == Phase.OPEN && incomplete)) {
            flows.refuse(slot);
        } else {
            going.add(slot);
        }
    }

    /** Whether its wanted rule needs one that cannot be had for now. */
    private static boolean lacksNeeds(RuleState slot) {
        return !slot.givenUp
                && !slot.needs.isEmpty()
                && slot.needs.stream()
                        .anyMatch(need -> !need.isHeld() && (need.givenUp || need.phase == null));
    }

    private boolean lacksEssentials() {
        return planLacksEssentials.getAsBoolean()
                || flows.refused().stream().anyMatch(RuleState::isEssential);
    }

    private boolean isDue(RuleState slot) {
        long now = worker.now();
        Phase phase = requireNonNull(slot.phase);
        if (now < slot.notBefore) {
            return false;
        }
        if (lacksNeeds(slot)) {
            return true;
        }
        List<RuleState> before = flows.dependencies().before(slot);
        if (!before.isEmpty()) {
            return before.stream().anyMatch(this::isDue);
        }
        if (slot.givenUp || groups.areSent(slot.groups, phase.isUrgent())) {
            return true;
        }
        slot.blockedSince = slot.blockedSince == 0 ? now : slot.blockedSince;
        slot.givenUp = now - slot.blockedSince >= (phase.shuts() ? SHUT_TIMEOUT : GROUP_TIMEOUT);
        return slot.givenUp;
    }

    private void retryRefused() {
        List<RuleState> batch = List.of();
        if (!flows.refused().isEmpty() && worker.now() >= nextRetry) {
            nextRetry = worker.now() + RETRY;
            boolean mayOpen = !lacksEssentials() && flows.backlog().size() == 0;
            batch =
                    flows.refused().stream()
                            .filter(slot -> mayOpen || slot.kind != PlanKey.Kind.INGRESS)
                            .filter(slot -> slot.needs.stream().allMatch(RuleState::isHeld))
                            .sorted(comparing(slot -> !slot.isEssential()))
                            .filter(slot -> groups.areSent(slot.groups, false))
                            .limit(Backlog.BATCH)
                            .collect(toImmutableList());
            batch.forEach(slot -> slot.givenUp = false);
        }
        batch = batch.isEmpty() ? dueRepeatDeletes() : batch;
        if (!batch.isEmpty() || groups.needBarrier()) {
            send(batch);
        }
    }

    private List<RuleState> dueRepeatDeletes() {
        List<FlowRule> due =
                repeatDeletes.entrySet().stream()
                        .takeWhile(repeat -> repeat.getValue() <= worker.now())
                        .limit(Backlog.BATCH)
                        .map(Map.Entry::getKey)
                        .collect(toImmutableList());
        List<RuleState> batch = new ArrayList<>();
        for (FlowRule rule : due) {
            repeatDeletes.remove(rule);
            if (flows.find(rule).isEmpty()) {
                RuleState untracked = new RuleState(rule);
                untracked.sent = rule;
                batch.add(untracked);
            }
        }
        return batch;
    }

    private void send(List<RuleState> batch) {
        Operation operation = new Operation(worker.now(), groups.barrier());
        List<FlowRule> additions = new ArrayList<>();
        List<FlowRule> removals = new ArrayList<>();
        for (RuleState slot : batch) {
            if (slot.phase != null) {
                operation.owed.put(slot, slot.phase);
                operation.since = Math.min(operation.since, slot.since);
                flows.backlog().remove(slot);
            }
            FlowRule rule = slot.wanted;
            if (rule == null || slot.givenUp) {
                rule = requireNonNull(slot.sent);
                removals.add(rule);
                counters.removing(slot, rule);
                operation.removed.add(slot);
                // It stays in doubt, and so is tracked, until the switch has answered.
                slot.replacing = true;
                slot.inDoubt = true;
            } else {
                if (slot.sent != null && !slot.sent.id().equals(rule.id())) {
                    // ONOS files rules by cookie, and would keep both.
                    table.forget(slot.sent);
                }
                additions.add(rule);
                slot.madeAt = slot.sent == null ? worker.now() : slot.madeAt;
                slot.replacing = slot.mayBeHeld();
                slot.inDoubt = false;
                slot.sent = rule;
                slot.mayBeResentUntil = worker.now() + RESENT_WITHIN;
            }
            operation.rules.put(slot, rule);
        }
        inFlight = operation;
        if (recorded != null) {
            recorded.addAll(operation.rules.values());
        }
        table.write(additions, removals, failed -> worker.post(() -> answered(operation, failed)));
    }

    private void answered(Operation operation, Set<FlowRule> failed) {
        inFlight = null;
        if (failed.isEmpty()) {
            operation.onBarrier.run();
        }
        operation.rules.forEach(
                (slot, rule) -> {
                    if (failed.contains(rule)) {
                        failed(operation, slot);
                    } else {
                        succeeded(operation, slot);
                    }
                });
    }

    private void succeeded(Operation operation, RuleState slot) {
        written++;
        slot.inDoubt = false;
        slot.replacing = false;
        slot.failures = 0;
        if (operation.removed.contains(slot)) {
            if (worker.now() < slot.mayBeResentUntil) {
                repeatDeletes.putIfAbsent(requireNonNull(slot.sent), worker.now() + RETRY);
            }
            slot.sent = null;
        }
        if (slot.sent == null || slot.isSettled()) {
            flows.dependencies().replaced(slot);
        }
        if (slot.givenUp && slot.sent == null) {
            flows.refuse(slot);
        } else if (!slot.givenUp && slot.isSettled()) {
            nextRetry = flows.refused().contains(slot) ? 0 : nextRetry;
            flows.reconsider(slot, Phase.TIDY, 0);
        }
    }

    private void failed(Operation operation, RuleState slot) {
        slot.inDoubt = true;
        groups.suspect(slot.groups);
        if (flows.refused().contains(slot)) {
            flows.refuse(slot);
            return;
        }
        if (!operation.owed.containsKey(slot)) {
            return;
        }
        slot.failures++;
        slot.notBefore =
                worker.now()
                        + Math.min(
                                RETRY,
                                FIRST_BACKOFF << Math.min(slot.failures - 1, PATIENT_ATTEMPTS));
        boolean patient =
                slot.kind.compareTo(PlanKey.Kind.PORT) <= 0
                        || (slot.wanted != null && slot.wanted.treatment().metered() != null);
        Phase phase = requireNonNull(operation.owed.get(slot));
        long since = Math.min(operation.since, slot.latest);
        flows.backlog().add(slot, phase, since);
        if (slot.wanted != null && slot.failures >= (patient ? PATIENT_ATTEMPTS : ATTEMPTS)) {
            flows.giveUp(slot, phase, since);
        }
    }

    private static final class Operation {
        final Map<RuleState, FlowRule> rules = new LinkedHashMap<>();
        final Map<RuleState, Phase> owed = new HashMap<>();
        final Set<RuleState> removed = new HashSet<>();
        final long sentAt;
        final Runnable onBarrier;
        long since = Long.MAX_VALUE;

        Operation(long sentAt, Runnable onBarrier) {
            this.sentAt = sentAt;
            this.onBarrier = onBarrier;
        }
    }
}
