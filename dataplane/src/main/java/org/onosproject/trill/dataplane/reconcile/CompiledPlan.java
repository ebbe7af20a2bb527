package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeMultiset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PlanUpdate;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.spi.ImmutableRules;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.dataplane.spi.Policer;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One switch's plan, with the rules of each entry. An entry is translated once it has its meters. A
 * large update is translated in slices, so that the updates which follow it need not wait to shut a
 * gate.
 */
final class CompiledPlan {
    private static final Logger LOG = LoggerFactory.getLogger(CompiledPlan.class);
    private static final Rules NO_RULES = ImmutableRules.builder().build();

    /** The most entries that one task translates. */
    static final int SLICE = 256;

    private final ApplicationId application;
    private final DeviceId device;
    private final Pipeline pipeline;
    private final FlowReconciler flows;
    private final GroupReconciler groups;
    private final MeterReconciler meters;
    private final Worker worker;
    private final Map<PlanKey, Translated> translated = new HashMap<>();

    /** The entries whose rules are yet to be made, and the first update that each holds up. */
    private final Map<PlanKey, Waiting> waiting = new LinkedHashMap<>();

    private final TreeMultiset<Long> waitingSince = TreeMultiset.create();

    /** What those entries wait for. A key may outlast its entry here. */
    private final Set<PlanKey> withoutMeters = new LinkedHashSet<>();

    private final Queue<PlanKey> urgent = new ArrayDeque<>();
    private final Queue<PlanKey> bulk = new ArrayDeque<>();
    private boolean slicePosted;
    private boolean besideFirstRelease;

    /**
     * The entries on which the pipeline has thrown. They have no rules, and hold up no other entry.
     */
    private final Map<PlanKey, RuntimeException> failures = new LinkedHashMap<>();

    private @Nullable SwitchSettings settings;

    CompiledPlan(
            ApplicationId application,
            DeviceId device,
            Pipeline pipeline,
            FlowReconciler flows,
            GroupReconciler groups,
            MeterReconciler meters,
            Worker worker) {
        this.application = application;
        this.device = device;
        this.pipeline = pipeline;
        this.flows = flows;
        this.groups = groups;
        this.meters = meters;
        this.worker = worker;
    }

    void apply(PlanUpdate update, long number) {
        Map<PlanKey, PlanEntry> put = new LinkedHashMap<>();
        update.put().forEach(entry -> put.put(entry.key(), entry));
        List<PlanKey> removed =
                update.complete()
                        ? ImmutableList.copyOf(
                                Sets.difference(
                                        Sets.union(translated.keySet(), waiting.keySet()),
                                        put.keySet()))
                        : update.removed();
        removed.forEach(key -> remove(key, number));

        SwitchSettings next = (SwitchSettings) put.get(PlanKey.settings());
        boolean retranslate = next != null && !next.equals(settings);
        if (retranslate) {
            settings = next;
            waiting.forEach((key, each) -> put.putIfAbsent(key, each.entry));
            translated.forEach((key, each) -> put.putIfAbsent(key, each.entry));
        }
        List<PlanEntry> changed = new ArrayList<>();
        put.forEach(
                (key, entry) -> {
                    Translated old = translated.get(key);
                    // An entry that waits may have been translated with other settings or meters.
                    if (retranslate
                            || old == null
                            || failures.containsKey(key)
                            || waiting.containsKey(key)
                            || !old.entry.equals(entry)) {
                        changed.add(entry);
                    }
                });
        translate(changed, number);
    }

    /** Translates the entries whose meters have come, and again those that went without these. */
    void resume(Set<Policer> late, long number) {
        List<PlanEntry> again = new ArrayList<>();
        withoutMeters.stream()
                .map(waiting::get)
                .filter(Objects::nonNull)
                .forEach(each -> again.add(each.entry));
        withoutMeters.clear();
        if (!late.isEmpty()) {
            translated.forEach(
                    (key, each) -> {
                        if (!waiting.containsKey(key)
                                && !Collections.disjoint(each.policers, late)) {
                            again.add(each.entry);
                        }
                    });
        }
        translate(again, number);
    }

    /** Only the rules of routes depend on {@link Target#besideFirstRelease}. */
    void setBesideFirstRelease(boolean beside, long number) {
        besideFirstRelease = beside;
        translate(
                translated.values().stream()
                        .map(each -> each.entry)
                        .filter(
                                entry ->
                                        entry.key().kind() == PlanKey.Kind.ROUTE
                                                && !waiting.containsKey(entry.key()))
                        .collect(toImmutableList()),
                number);
    }

    private void translate(List<PlanEntry> entries, long number) {
        if (entries.size() <= SLICE) {
            entries.forEach(entry -> offer(entry, number));
            return;
        }
        for (PlanEntry entry : entries) {
            startWaiting(entry, stopWaiting(entry.key(), number));
            (isUrgent(entry) ? urgent : bulk).add(entry.key());
        }
        postSlice();
    }

    private boolean isUrgent(PlanEntry entry) {
        Translated old = translated.get(entry.key());
        return Phase.ofAdding(entry.key().kind()).isUrgent()
                || (old != null && Phase.ofUndoing(old.entry, entry).isUrgent());
    }

    private void postSlice() {
        if (!slicePosted && !(urgent.isEmpty() && bulk.isEmpty())) {
            slicePosted = true;
            worker.post(this::translateSlice);
        }
    }

    private void translateSlice() {
        slicePosted = false;
        for (int i = 0; i < SLICE && !(urgent.isEmpty() && bulk.isEmpty()); i++) {
            Waiting next = waiting.get((urgent.isEmpty() ? bulk : urgent).remove());
            if (next != null) {
                offer(next.entry, next.since);
            }
        }
        postSlice();
    }

    private void startWaiting(PlanEntry entry, long since) {
        waiting.put(entry.key(), new Waiting(entry, since));
        waitingSince.add(since);
    }

    /** Gives the first update that the key has held up, which is at the latest the one given. */
    private long stopWaiting(PlanKey key, long number) {
        Waiting earlier = waiting.remove(key);
        if (earlier == null) {
            return number;
        }
        waitingSince.remove(earlier.since);
        return Math.min(earlier.since, number);
    }

    Map<PlanKey, RuntimeException> failures() {
        return failures;
    }

    boolean lacksEssentials() {
        return failures.keySet().stream().anyMatch(key -> RuleState.isEssential(key.kind()));
    }

    /** The first update that has an entry without rules, or {@link Long#MAX_VALUE}. */
    long oldestWaiting() {
        return waitingSince.isEmpty() ? Long.MAX_VALUE : waitingSince.firstEntry().getElement();
    }

    int waiting() {
        return waiting.size();
    }

    boolean isEmpty() {
        return translated.isEmpty() && waiting.isEmpty();
    }

    private void offer(PlanEntry entry, long number) {
        PlanKey key = entry.key();
        long since = stopWaiting(key, number);
        List<Policer> policers = List.of();
        Rules rules = NO_RULES;
        try {
            policers = pipeline.policers(entry);
            if (!meters.areResolved(policers)) {
                startWaiting(entry, since);
                withoutMeters.add(key);
                return;
            }
            rules =
                    pipeline.translate(
                            entry,
                            new SwitchTarget(
                                    application,
                                    device,
                                    requireNonNull(settings),
                                    meters::of,
                                    besideFirstRelease));
            failures.remove(key);
        } catch (RuntimeException e) {
            if (failures.isEmpty()) {
                LOG.error("{} gets no rules for {}", device, entry, e);
            }
            failures.put(key, e);
        }
        Translated old = translated.put(key, new Translated(entry, policers, rules));
        Phase undoing =
                old == null || failures.containsKey(key)
                        ? Phase.ofForbidding(key.kind())
                        : Phase.ofUndoing(old.entry, entry);
        policers.forEach(meters.usage()::retain);
        groups.retain(rules.groups(), since);
        flows.retain(entry, rules, undoing, since);
        if (old != null) {
            release(old, undoing, since);
        }
    }

    private void remove(PlanKey key, long number) {
        stopWaiting(key, number);
        failures.remove(key);
        Translated old = translated.remove(key);
        if (old != null) {
            release(old, Phase.ofUndoing(old.entry, null), number);
        }
    }

    private void release(Translated old, Phase phase, long number) {
        flows.release(old.rules, phase, number);
        groups.release(old.rules.groups());
        old.policers.forEach(policer -> meters.usage().release(policer, worker.now()));
    }

    private static final class Translated {
        final PlanEntry entry;
        final List<Policer> policers;
        final Rules rules;

        Translated(PlanEntry entry, List<Policer> policers, Rules rules) {
            this.entry = entry;
            this.policers = policers;
            this.rules = rules;
        }
    }

    private static final class Waiting {
        final PlanEntry entry;
        final long since;

        Waiting(PlanEntry entry, long since) {
            this.entry = entry;
            this.since = since;
        }
    }
}
