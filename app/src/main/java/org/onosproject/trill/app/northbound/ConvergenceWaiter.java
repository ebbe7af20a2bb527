package org.onosproject.trill.app.northbound;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.config.TrunkPorts;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.ImmutableConfirmation;
import org.onosproject.trill.app.cluster.Channel;
import org.onosproject.trill.app.cluster.ConvergenceStatus;
import org.onosproject.trill.app.cluster.ImmutableChangeWait;
import org.onosproject.trill.app.cluster.LeaderCall;
import org.onosproject.trill.app.cluster.LeaderRpc;
import org.onosproject.trill.app.cluster.WaitResult;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.ConfigStore;
import org.onosproject.trill.core.campus.ChangeScope;

/**
 * Lets callers wait for the switches. A wait for the whole campus asks the leader once, and then
 * follows its pushes. Any other is held by the leader.
 */
public final class ConvergenceWaiter implements AutoCloseable {
    /**
     * How long the leader may be silent, and how much later than a timeout its first answer may
     * come.
     */
    private static final long GRACE = 3000;

    private static final int CALLBACKS = 8;
    private static final String UNANSWERED = "the leader has not answered";

    private final Threads threads;
    private final ConfigStore store;
    private final LeaderRpc leader;
    private final TaskQueue queue;

    /** Runs what callers have attached to their futures, which may block. */
    private final TaskQueue callbacks;

    private final RepeatedWaits repeated;
    private final Set<Wait> waits = ConcurrentHashMap.newKeySet();

    private volatile @Nullable ConvergenceStatus latest;
    private volatile boolean closed;
    private volatile TrunkPorts trunkPorts = TrunkPorts.NONE;
    private long heardAt;

    /** The waits that need the next answer of the leader. They share one call. */
    private List<Wait> toAsk = new ArrayList<>();

    private boolean asking;

    public ConvergenceWaiter(
            Threads threads,
            ConfigStore store,
            LeaderRpc leader,
            Channel<ConvergenceStatus> pushes) {
        this.threads = threads;
        this.store = store;
        this.leader = leader;
        queue = threads.queue(Threads.Pool.IO);
        callbacks = threads.queue(Threads.Pool.IO, CALLBACKS);
        repeated = new RepeatedWaits(threads, callbacks, GRACE);
        pushes.listen(
                status ->
                        queue.execute(
                                () -> {
                                    heard(status);
                                    waits.forEach(this::check);
                                }));
    }

    /** The latest version that this node knows the campus to have converged on. */
    public long convergedVersion() {
        ConvergenceStatus status = latest;
        return status == null ? 0 : status.convergedVersion();
    }

    /** The switches of the campus, as the leader last gave them. */
    Set<DeviceId> switches() {
        ConvergenceStatus status = latest;
        return status == null ? Set.of() : status.switches();
    }

    /** The ports of the live trunks, as the leader last gave them. */
    TrunkPorts trunkPorts() {
        return trunkPorts;
    }

    /** See {@link RepeatedWaits#await}. The future fails if no leader answers. */
    CompletableFuture<WaitResult> await(Supplier<RepeatedWaits.Call> prepare, Duration timeout) {
        return repeated.await(prepare, timeout, null);
    }

    CompletableFuture<Confirmation> whenApplied(long version, Duration timeout) {
        return repeated.await(
                        () -> callFor(version), timeout, WaitResult.of(unconfirmed(UNANSWERED), 0))
                .thenApply(result -> result.confirmation().orElseThrow());
    }

    private RepeatedWaits.Call callFor(long version) {
        ChangeScope scope = ChangeScopes.of(store, version).orElse(null);
        if (scope != null) {
            return millis ->
                    leader.send(
                            LeaderCall.AWAIT_CHANGE,
                            ImmutableChangeWait.of(version, scope, millis));
        }
        Function<ConvergenceStatus, Confirmation> answer =
                status ->
                        version > 0 && version <= status.convergedVersion()
                                ? ImmutableConfirmation.builder().confirmed(true).build()
                                : confirmation(version, status);
        return millis ->
                when(answer, Duration.ofMillis(millis)).thenApply(found -> WaitResult.of(found, 0));
    }

    CompletableFuture<Confirmation> whenConfirmed(long version, Duration timeout) {
        return when(status -> confirmation(version, status), timeout);
    }

    private static Confirmation confirmation(long version, ConvergenceStatus status) {
        return status.version() >= version
                ? status.confirmation()
                : unconfirmed("the leader has only version " + status.version());
    }

    private static Confirmation unconfirmed(String reason) {
        return ImmutableConfirmation.builder().confirmed(false).addWaitingFor(reason).build();
    }

    /**
     * Completes with the first answer that is confirmed, or with the latest when the time is up.
     */
    @SuppressWarnings("FutureReturnValueIgnored") // Clearing up cannot fail.
    private CompletableFuture<Confirmation> when(
            Function<ConvergenceStatus, Confirmation> answer, Duration timeout) {
        Wait wait = new Wait(answer);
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
        Runnable cancelGrace =
                queue.after(
                        timeout.toMillis() + GRACE, () -> finish(wait, unconfirmed(UNANSWERED), 0));
        wait.result.whenComplete(
                (done, failure) -> {
                    cancelTimeout.run();
                    cancelGrace.run();
                    waits.remove(wait);
                });
        queue.execute(
                () -> {
                    toAsk.add(wait);
                    ask();
                });
        return wait.result;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // If the call fails, the pushes still count.
    private void ask() {
        if (asking || toAsk.isEmpty()) {
            return;
        }
        List<Wait> askers = toAsk;
        toAsk = new ArrayList<>();
        asking = true;
        leader.send(LeaderCall.CONVERGENCE, LeaderCall.None.NONE)
                .whenCompleteAsync(
                        (status, failure) -> {
                            asking = false;
                            if (failure == null) {
                                heard(status);
                            }
                            askers.forEach(wait -> wait.asked = true);
                            askers.forEach(this::check);
                            ask();
                        },
                        queue);
    }

    private void heard(ConvergenceStatus status) {
        if (latest == null || status.isLaterThan(latest)) {
            if (latest == null || !status.trunkPorts().equals(latest.trunkPorts())) {
                trunkPorts = new TrunkPorts(status.trunkPorts());
            }
            latest = status;
            heardAt = threads.now();
        }
    }

    /** A status from before the wait began says nothing of the change that is waited for. */
    private void check(Wait wait) {
        ConvergenceStatus status = latest;
        if (wait.asked && !wait.finished && status != null && threads.now() - heardAt < GRACE) {
            Confirmation answer = wait.answer.apply(status);
            if (answer.confirmed()) {
                finish(wait, answer, status.settlesIn());
            } else if (wait.late) {
                finish(wait, answer, 0);
            }
        }
    }

    private void finish(Wait wait, Confirmation answer, long delay) {
        if (!wait.finished) {
            wait.finished = true;
            callbacks.after(delay, () -> wait.result.complete(answer));
        }
    }

    @Override
    public void close() {
        closed = true;
        queue.close();
        callbacks.close();
        repeated.close();
        waits.forEach(wait -> wait.result.complete(unconfirmed(UNANSWERED)));
    }

    private static final class Wait {
        final CompletableFuture<Confirmation> result = new CompletableFuture<>();
        final Function<ConvergenceStatus, Confirmation> answer;
        boolean asked;
        boolean late;
        boolean finished;

        Wait(Function<ConvergenceStatus, Confirmation> answer) {
            this.answer = answer;
        }
    }
}
