package org.onosproject.trill.app.northbound;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.config.TrunkPorts;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.ImmutableConfirmation;
import org.onosproject.trill.app.cluster.Channel;
import org.onosproject.trill.app.cluster.ConvergenceStatus;
import org.onosproject.trill.app.cluster.LeaderCall;
import org.onosproject.trill.app.cluster.LeaderRpc;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.ConfigStore;

/**
 * Lets callers wait for the switches. Each wait asks the leader once, and then follows its pushes.
 */
public final class ConvergenceWaiter implements AutoCloseable {
    /**
     * How long the leader may be silent, and how much later than a timeout its first answer may
     * come.
     */
    private static final long GRACE = 3000;

    private static final int CALLBACKS = 8;

    private final Threads threads;
    private final LeaderRpc leader;
    private final TaskQueue queue;

    /** Runs what callers have attached to their futures, which may block. */
    private final TaskQueue callbacks;

    private final Set<Wait> waits = ConcurrentHashMap.newKeySet();
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private volatile @Nullable ConvergenceStatus latest;
    private volatile boolean closed;
    private long heardAt;

    public ConvergenceWaiter(
            Threads threads,
            ConfigStore store,
            LeaderRpc leader,
            Channel<ConvergenceStatus> pushes) {
        this.threads = threads;
        this.leader = leader;
        queue = threads.queue(Threads.Pool.IO);
        callbacks = threads.queue(Threads.Pool.IO, CALLBACKS);
        pushes.listen(
                status ->
                        queue.execute(
                                () -> {
                                    heard(status);
                                    waits.forEach(this::check);
                                    queue.after(
                                            status.settlesIn(),
                                            () -> listeners.forEach(Runnable::run));
                                }));
    }

    /** The listener runs after each push, and must not block. */
    public void onPush(Runnable listener) {
        listeners.add(listener);
    }

    /** The latest version that this node knows the campus to have converged on. */
    public long convergedVersion() {
        ConvergenceStatus status = latest;
        return status == null ? 0 : status.convergedVersion();
    }

    TrunkPorts trunkPorts() {
        return TrunkPorts.NONE;
    }

    CompletableFuture<Confirmation> whenApplied(long version, Duration timeout) {
        return whenConfirmed(version, timeout);
    }

    CompletableFuture<Confirmation> whenConfirmed(long version, Duration timeout) {
        Function<ConvergenceStatus, Confirmation> answer =
                status ->
                        status.version() >= version
                                ? status.confirmation()
                                : unconfirmed("the leader has only version " + status.version());
        return when(status -> answer.apply(status).confirmed(), timeout)
                .thenApply(
                        status ->
                                status.map(answer)
                                        .orElseGet(
                                                () -> unconfirmed("the leader has not answered")));
    }

    private static Confirmation unconfirmed(String reason) {
        return ImmutableConfirmation.builder().confirmed(false).addWaitingFor(reason).build();
    }

    /**
     * Completes with the first status that meets the condition, or with the latest when the time is
     * up. It completes with nothing if no leader is heard, or if the application stops.
     */
    @SuppressWarnings("FutureReturnValueIgnored") // If the call fails, the pushes still count.
    CompletableFuture<Optional<ConvergenceStatus>> when(
            Predicate<ConvergenceStatus> condition, Duration timeout) {
        Wait wait = new Wait(condition);
        waits.add(wait);
        if (closed) {
            close();
        }
        Runnable cancelTimeout =
                queue.after(
                        timeout.toMillis(),
                        () -> {
                            wait.late = true;
                            check(wait);
                        });
        Runnable cancelGrace = queue.after(timeout.toMillis() + GRACE, () -> finish(wait, null, 0));
        wait.result.thenRun(cancelTimeout).thenRun(cancelGrace).thenRun(() -> waits.remove(wait));
        leader.send(LeaderCall.CONVERGENCE, LeaderCall.None.NONE)
                .whenCompleteAsync(
                        (status, failure) -> {
                            if (failure == null) {
                                heard(status);
                            }
                            wait.asked = true;
                            check(wait);
                        },
                        queue);
        return wait.result;
    }

    private void heard(ConvergenceStatus status) {
        if (latest == null || status.isLaterThan(latest)) {
            latest = status;
            heardAt = threads.now();
        }
    }

    /** A status from before the wait began says nothing of the change that is waited for. */
    private void check(Wait wait) {
        ConvergenceStatus status = latest;
        if (wait.asked && !wait.finished && status != null && threads.now() - heardAt < GRACE) {
            if (wait.condition.test(status)) {
                finish(wait, status, status.settlesIn());
            } else if (wait.late) {
                finish(wait, status, 0);
            }
        }
    }

    private void finish(Wait wait, @Nullable ConvergenceStatus status, long delay) {
        if (!wait.finished) {
            wait.finished = true;
            callbacks.after(delay, () -> wait.result.complete(Optional.ofNullable(status)));
        }
    }

    @Override
    public void close() {
        closed = true;
        queue.close();
        callbacks.close();
        waits.forEach(wait -> wait.result.complete(Optional.empty()));
    }

    private static final class Wait {
        final CompletableFuture<Optional<ConvergenceStatus>> result = new CompletableFuture<>();
        final Predicate<ConvergenceStatus> condition;
        boolean asked;
        boolean late;
        boolean finished;

        Wait(Predicate<ConvergenceStatus> condition) {
            this.condition = condition;
        }
    }
}
