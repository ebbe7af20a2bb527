package org.onosproject.trill.dataplane.reconcile;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.onosproject.net.meter.MeterId;
import org.onosproject.trill.dataplane.spi.Policer;

/** Gives each policer of the plan a meter, for as long as an entry needs it. */
final class MeterReconciler {
    /** ONOS learns how many meters a switch has a little after it has connected. */
    private static final long GIVE_UP_AFTER = 3000;

    private static final long RETRY = 200;

    /** Between tries for the policers that have gone without a meter. */
    private static final long SLOW_RETRY = 5000;

    private final MeterTable table;
    private final Worker worker;
    private final Consumer<Set<Policer>> onChange;
    private final Map<Policer, MeterId> made;
    private final RefCounts<Policer> usage = new RefCounts<>();
    private final Set<Policer> requested = new LinkedHashSet<>();
    private final Set<Policer> lacking = new HashSet<>();
    private boolean busy;
    private long failingSince;
    private long notBefore;
    private long nextSlowRetry;

    /**
     * The listener runs after each try. It is given the policers that had gone without a meter, and
     * now have one.
     */
    MeterReconciler(MeterTable table, Worker worker, Consumer<Set<Policer>> onChange) {
        this.table = table;
        this.worker = worker;
        this.onChange = onChange;
        made = new HashMap<>(table.all());
        made.keySet().forEach(policer -> usage.found(policer, worker.now()));
    }

    /**
     * Whether each has a meter, or is to go without one for now. Those that have none are asked
     * for.
     */
    boolean areResolved(List<Policer> policers) {
        boolean resolved = true;
        for (Policer policer : policers) {
            if (!made.containsKey(policer) && !lacking.contains(policer)) {
                requested.add(policer);
                resolved = false;
            }
        }
        return resolved;
    }

    Optional<MeterId> of(Policer policer) {
        return Optional.ofNullable(made.get(policer));
    }

    RefCounts<Policer> usage() {
        return usage;
    }

    /** How many policers of the plan have no meter. */
    long lacking() {
        return lacking.stream().filter(usage::isUsed).count();
    }

    int size() {
        return made.size();
    }

    boolean isBusy() {
        return busy;
    }

    void pump() {
        if (busy || worker.now() < notBefore) {
            return;
        }
        List<Policer> asked =
                ImmutableList.copyOf(
                        requested.isEmpty() && worker.now() >= nextSlowRetry
                                ? Sets.filter(lacking, usage::isUsed)
                                : requested);
        if (asked.isEmpty()) {
            return;
        }
        nextSlowRetry = worker.now() + SLOW_RETRY;
        Map<Policer, MeterId> given = new HashMap<>();
        AtomicBoolean answered = new AtomicBoolean();
        busy = true;
        worker.offload(
                () -> {
                    given.putAll(table.add(asked));
                    answered.set(true);
                },
                () -> added(asked, given, answered.get()));
    }

    private void added(List<Policer> asked, Map<Policer, MeterId> given, boolean answered) {
        busy = false;
        made.putAll(given);
        given.keySet().forEach(policer -> usage.found(policer, worker.now()));
        requested.removeAll(given.keySet());
        if (given.size() == asked.size()) {
            failingSince = 0;
        } else {
            notBefore = worker.now() + RETRY;
            failingSince = failingSince == 0 ? worker.now() : failingSince;
            if (answered && worker.now() - failingSince >= GIVE_UP_AFTER) {
                asked.stream().filter(requested::remove).forEach(lacking::add);
            }
        }
        Set<Policer> late = Sets.intersection(given.keySet(), lacking).immutableCopy();
        lacking.removeAll(late);
        onChange.accept(late);
    }

    /** Removes the meters that no entry has needed since a time. */
    void collect(long unusedSince) {
        List<Policer> garbage = busy ? List.of() : usage.unusedSince(unusedSince);
        if (!garbage.isEmpty()) {
            garbage.forEach(usage::forget);
            garbage.forEach(made::remove);
            garbage.forEach(lacking::remove);
            busy = true;
            worker.offload(() -> table.remove(garbage), () -> busy = false);
        }
    }
}
