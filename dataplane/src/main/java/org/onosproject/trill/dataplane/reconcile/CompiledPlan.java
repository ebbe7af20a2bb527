package org.onosproject.trill.dataplane.reconcile;

import static java.util.Comparator.comparingLong;
import static java.util.Comparator.naturalOrder;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeMultimap;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PlanUpdate;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.spi.ImmutableRules;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.dataplane.spi.Policer;
import org.onosproject.trill.dataplane.spi.Rules;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One switch's plan, with the rules of each entry. An entry is translated once it has its meters.
 */
final class CompiledPlan {
    private static final Logger LOG = LoggerFactory.getLogger(CompiledPlan.class);
    private static final Rules NO_RULES = ImmutableRules.builder().build();

    private final ApplicationId application;
    private final DeviceId device;
    private final Pipeline pipeline;
    private final FlowReconciler flows;
    private final GroupReconciler groups;
    private final MeterReconciler meters;
    private final Worker worker;
    private final Map<PlanKey, Translated> translated = new HashMap<>();
    private final Map<PlanKey, Waiting> waiting = new LinkedHashMap<>();

    /**
     * The entries on which the pipeline has thrown. They have no rules, and hold up no other entry.
     */
    private final Map<PlanKey, RuntimeException> failures = new LinkedHashMap<>();

    /** The entries that ask for guards which the pipeline lacks. */
    private final Map<PlanKey, SetMultimap<PortNumber, String>> unenforced = new HashMap<>();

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
        put.forEach(
                (key, entry) -> {
                    Translated old = translated.get(key);
                    if (retranslate
                            || old == null
                            || failures.containsKey(key)
                            || !old.entry.equals(entry)) {
                        offer(entry, number);
                    } else {
                        waiting.remove(key);
                    }
                });
    }

    /** Translates the entries whose meters have come, and again those that went without these. */
    void resume(Set<Policer> late, long number) {
        if (!late.isEmpty()) {
            translated.forEach(
                    (key, each) -> {
                        if (!Collections.disjoint(each.policers, late)) {
                            waiting.putIfAbsent(key, new Waiting(each.entry, number));
                        }
                    });
        }
        List.copyOf(waiting.values()).forEach(each -> offer(each.entry, each.since));
    }

    Map<PlanKey, RuntimeException> failures() {
        return failures;
    }

    /** For each port, the names of the guards that the switch does not enforce there. */
    SetMultimap<PortNumber, String> unenforced() {
        SetMultimap<PortNumber, String> all =
                TreeMultimap.create(comparingLong(PortNumber::toLong), naturalOrder());
        unenforced.values().forEach(all::putAll);
        return all;
    }

    boolean lacksEssentials() {
        return failures.keySet().stream().anyMatch(key -> RuleState.isEssential(key.kind()));
    }

    /** The first update that has an entry without rules, or {@link Long#MAX_VALUE}. */
    long oldestWaiting() {
        return waiting.values().stream().mapToLong(each -> each.since).min().orElse(Long.MAX_VALUE);
    }

    int waiting() {
        return waiting.size();
    }

    boolean isEmpty() {
        return translated.isEmpty() && waiting.isEmpty();
    }

    private void offer(PlanEntry entry, long number) {
        Waiting earlier = waiting.remove(entry.key());
        long since = earlier == null ? number : Math.min(earlier.since, number);
        List<Policer> policers = List.of();
        Rules rules = NO_RULES;
        try {
            policers = pipeline.policers(entry);
            if (!meters.areResolved(policers)) {
                waiting.put(entry.key(), new Waiting(entry, since));
                return;
            }
            rules =
                    pipeline.translate(
                            entry,
                            new SwitchTarget(
                                    application, device, requireNonNull(settings), meters::of));
            SetMultimap<PortNumber, String> guards = pipeline.unenforced(entry);
            unenforced.compute(entry.key(), (key, before) -> guards.isEmpty() ? null : guards);
            failures.remove(entry.key());
        } catch (RuntimeException e) {
            if (failures.isEmpty()) {
                LOG.error("{} gets no rules for {}", device, entry, e);
            }
            failures.put(entry.key(), e);
        }
        Translated old = translated.put(entry.key(), new Translated(entry, policers, rules));
        Phase undoing =
                old == null || failures.containsKey(entry.key())
                        ? Phase.ofForbidding(entry.key().kind())
                        : Phase.ofUndoing(old.entry, entry);
        policers.forEach(meters.usage()::retain);
        groups.retain(rules.groups(), since);
        flows.retain(entry, rules, undoing, since);
        if (old != null) {
            release(old, undoing, since);
        }
    }

    private void remove(PlanKey key, long number) {
        waiting.remove(key);
        failures.remove(key);
        unenforced.remove(key);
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
