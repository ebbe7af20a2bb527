package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.view.ImmutableInstallationView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.plan.PlanUpdate;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.dataplane.spi.Policer;

/**
 * Brings one switch to its plan by sending differences, in the order of {@link Phase}, and says
 * which revision the switch has confirmed. One thread calls it, and calls {@link #pump} after each
 * event and a few times a second.
 */
public final class Installer {
    /** An unused group or meter stays this long, since a trunk that flaps soon needs it again. */
    private static final long LINGER = 60_000;

    private static final long COLLECT_INTERVAL = 250;

    private final DeviceId device;
    private final Pipeline pipeline;
    private final Worker worker;
    private final FlowReconciler flows = new FlowReconciler();
    private final GroupReconciler groups;
    private final MeterReconciler meters;
    private final CompiledPlan translation;
    private final FlowWriter writer;
    private final CounterReader counters;

    /** Revisions start anew with each leader, so updates get numbers of our own. */
    private final NavigableMap<Long, Long> unconfirmed = new TreeMap<>();

    private final Set<RuleState> strays = new LinkedHashSet<>();
    private @Nullable Upgrade upgrade;
    private long updates;
    private long reviews;
    private long lastComplete;
    private long confirmed = -1;
    private long nextCollection;

    /** Blocks while it reads which groups and meters are there. */
    public Installer(
            ApplicationId application,
            DeviceId device,
            Pipeline pipeline,
            FlowTable flowTable,
            GroupTable groupTable,
            MeterTable meterTable,
            Worker worker) {
        this.device = device;
        this.pipeline = pipeline;
        this.worker = worker;
        counters = new CounterReader(flows, worker);
        groups = new GroupReconciler(groupTable, worker);
        meters = new MeterReconciler(meterTable, worker, this::metersChanged);
        translation =
                new CompiledPlan(application, device, pipeline, flows, groups, meters, worker);
        writer =
                new FlowWriter(
                        flowTable, flows, groups, counters, worker, translation::lacksEssentials);
    }

    private void metersChanged(Set<Policer> late) {
        translation.resume(late, updates);
    }

    /** The first update must be complete. */
    public void update(PlanUpdate update) {
        updates++;
        if (update.complete()) {
            lastComplete = updates;
            unconfirmed.clear();
            confirmed = -1;
        }
        unconfirmed.put(updates, update.revision());
        translation.apply(update, updates);
    }

    /** Only one review may be under way. */
    public Review startReview() {
        return new Review(++reviews, flows, writer, counters, this::found, this::lost);
    }

    private void found(List<RuleState> slots) {
        strays.addAll(slots);
        if (updates == 0 && slots.stream().anyMatch(slot -> pipeline.isRetired(slot.place))) {
            upgrade = new Upgrade(pipeline, flows, writer);
            translation.setBesideFirstRelease(true, updates);
        }
        pipeline.needsAmong(
                        slots.stream()
                                .map(slot -> slot.sent)
                                .filter(Objects::nonNull)
                                .collect(toImmutableList()))
                .forEach(
                        (rule, need) ->
                                flows.dependencies().add(flows.slot(rule), flows.slot(need)));
    }

    /** It is absent until the plan has said what the rules that were found count. */
    public Optional<CounterReader> counters() {
        return updates > 0 && strays.isEmpty() ? Optional.of(counters) : Optional.empty();
    }

    /** The switch says what the rule with this cookie had counted when it was removed. */
    public void removed(long cookie, long frames, long bytes) {
        counters.lastCount(cookie, frames, bytes);
    }

    /** The switch's statistics lack a rule that it was given. */
    public void missing(FlowRule rule) {
        flows.find(rule).ifPresent(this::lost);
    }

    /** Whether we gave the switch exactly this rule. */
    public boolean knows(FlowRule rule) {
        return flows.find(rule)
                .map(slot -> slot.sent)
                .filter(sent -> RuleState.same(sent, rule))
                .isPresent();
    }

    private void lost(RuleState slot) {
        if (slot.wanted != null && slot.isSettled() && !writer.isWriting(slot)) {
            slot.inDoubt = true;
            flows.reconsider(slot, Phase.ofAdding(slot.kind), updates);
        }
    }

    /** Starts whatever can be done now. */
    public void pump() {
        if (updates == 0) {
            return;
        }
        meters.pump();
        if (upgrade != null && !advance(upgrade)) {
            return;
        }
        long untranslated = retiredRules() > 0 ? 0 : translation.oldestWaiting();
        if (translation.oldestWaiting() > lastComplete) {
            // Only now is it known which of them the plan wants. Any other may be an open gate.
            strays.forEach(
                    slot ->
                            flows.reconsider(
                                    slot,
                                    slot.wanted == null
                                            ? Phase.SHUT
                                            : Phase.ofForbidding(slot.kind),
                                    0));
            strays.clear();
        }
        writer.pump(Math.min(untranslated, groups.oldestModification()));
        groups.pump();

        long oldest =
                Math.min(Math.min(untranslated, writer.oldest()), groups.oldestModification());
        NavigableMap<Long, Long> done = unconfirmed.headMap(strays.isEmpty() ? oldest : 0, false);
        if (!done.isEmpty()) {
            confirmed = done.lastEntry().getValue();
            done.clear();
        }
        if (oldest == Long.MAX_VALUE && worker.now() >= nextCollection) {
            collect();
        }
    }

    /** Gives whether rules may be written. */
    private boolean advance(Upgrade present) {
        if (!present.hasStarted()) {
            if (translation.oldestWaiting() <= lastComplete) {
                return false;
            }
            present.start(strays, worker.now());
        }
        present.advance(worker.now());
        if (present.isOver(worker.now())) {
            upgrade = null;
            translation.setBesideFirstRelease(false, updates);
        }
        return true;
    }

    private int retiredRules() {
        return upgrade == null ? 0 : upgrade.kept();
    }

    private void collect() {
        nextCollection = worker.now() + COLLECT_INTERVAL;
        boolean atOnce = translation.isEmpty() || !flows.refused().isEmpty();
        long unusedSince = worker.now() - (atOnce ? 0 : LINGER);
        groups.collect(unusedSince);
        meters.collect(unusedSince);
    }

    /**
     * The last revision up to which the switch has acknowledged every removal and replacement, and
     * every addition has been tried; or -1.
     */
    public long confirmed() {
        return confirmed;
    }

    /** For how many milliseconds the switch has owed an answer. */
    public long silence() {
        return writer.silence();
    }

    public InstallationView view() {
        int removing = groups.isBusy() || meters.isBusy() ? 1 : 0;
        int leftovers = translation.isEmpty() ? groups.size() + meters.size() + removing : 0;
        return ImmutableInstallationView.builder()
                .device(device)
                .rules(flows.wanted())
                .groups(groups.used())
                .meters(meters.usage().used() - (int) meters.lacking())
                .pending(
                        writer.pending()
                                + translation.waiting()
                                + strays.size()
                                + groups.owed()
                                + retiredRules()
                                + leftovers)
                .failed(
                        flows.refused().size()
                                + translation.failures().size()
                                + groups.refused()
                                + (int) groups.stuck())
                .written(writer.written())
                .build();
    }

    public List<Problem> problems() {
        List<Problem> problems =
                new ArrayList<>(InstallProblems.of(device, translation, flows, groups, meters));
        if (groups.refused() > 0
                && problems.stream()
                        .noneMatch(
                                problem ->
                                        problem.code().equals(ProblemCode.GROUP_REFUSED.code()))) {
            problems.add(
                    ProblemCode.GROUP_REFUSED.at(
                            device,
                            "it lacks "
                                    + groups.refused()
                                    + " of its multicast groups and clone sessions, so the frames that need them are lost."
                                    + " They are tried again every 2 s, and ONOS's log has the switch's error"));
        }
        return problems;
    }
}
