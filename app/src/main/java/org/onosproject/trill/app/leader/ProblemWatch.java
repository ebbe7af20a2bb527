package org.onosproject.trill.app.leader;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.collect.ImmutableSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.cluster.ProblemReport;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * Looks at the campus's problems about once a second during one term, and reports them to the event
 * log.
 */
final class ProblemWatch {
    static final long INTERVAL = 1000;

    /** A new leader takes every switch for lost until the switch's master has reported. */
    private static final long FIRST_LOOK = 5000;

    /**
     * A new leader may need so long to find again a problem that its predecessor has logged, for
     * instance from a poll of the meters.
     */
    private static final long REDISCOVERY = 30_000;

    private static final long MAX_PAUSE = 10_000;

    private final Threads threads;
    private final LeaderEventLoop loop;
    private final Supplier<List<Problem>> outside;
    private final EventLog log;
    private final long term;
    private final long started;
    private final Pace pace = new Pace(0, MAX_PAUSE);

    /** The keys of the problems that this leader has seen in that first time. */
    private final Set<String> seen = new HashSet<>();

    private Set<String> last = Set.of();
    private CompletableFuture<Void> looking = completedFuture(null);

    /**
     * @param outside gives the problems that the event loop does not know, and may block
     */
    ProblemWatch(
            Threads threads,
            LeaderEventLoop loop,
            Supplier<List<Problem>> outside,
            EventLog log,
            long term) {
        this.threads = threads;
        this.loop = loop;
        this.outside = outside;
        this.log = log;
        this.term = term;
        started = threads.now();
    }

    /** It may block, but does not wait for the event loop. */
    void look(Executor queue) {
        if (threads.now() - started >= FIRST_LOOK && looking.isDone()) {
            List<Problem> others = outside.get();
            looking =
                    loop.query(
                                    state ->
                                            Map.entry(
                                                    state.version(),
                                                    pace.ifDue(
                                                            state,
                                                            () -> state.allProblems(others))))
                            .thenAcceptAsync(
                                    found ->
                                            found.getValue()
                                                    .ifPresent(
                                                            problems ->
                                                                    report(
                                                                            found.getKey(),
                                                                            problems)),
                                    queue);
        }
    }

    private void report(long version, List<Problem> problems) {
        Set<String> keys = problems.stream().map(ProblemReport::key).collect(toImmutableSet());
        Predicate<String> mayClear = key -> true;
        if (threads.now() - started < REDISCOVERY) {
            seen.addAll(keys);
            mayClear = ImmutableSet.copyOf(seen)::contains;
        } else {
            seen.clear();
        }
        log.report(
                new ProblemReport(term, threads.wallTime(), version, problems, mayClear),
                !keys.equals(last));
        last = keys;
    }
}
