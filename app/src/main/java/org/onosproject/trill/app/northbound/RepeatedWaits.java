package org.onosproject.trill.app.northbound;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.math.LongMath;
import com.google.common.primitives.Longs;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.app.cluster.WaitResult;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * Waits for the leader in calls of a few seconds, which it repeats until the caller's time is up.
 * So a change of leader ends no wait, and a wait that nobody wants any more soon leaves the leader.
 */
final class RepeatedWaits implements AutoCloseable {
    private static final long SLICE = 5000;
    private static final long PAUSE = 200;
    private static final int PARALLELISM = 8;

    /** One call, which is answered after so many milliseconds at the latest. */
    interface Call {
        CompletableFuture<WaitResult> send(long millis);
    }

    private final Threads threads;
    private final TaskQueue callbacks;
    private final long grace;

    /** Its tasks never block. */
    private final TaskQueue queue;

    private final TaskQueue preparations;
    private final Set<Wait> waits = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    /**
     * @param callbacks completes the callers' futures
     * @param grace how much later than a timeout the leader's answer may come
     */
    RepeatedWaits(Threads threads, TaskQueue callbacks, long grace) {
        this.threads = threads;
        this.callbacks = callbacks;
        this.grace = grace;
        queue = threads.queue(Threads.Pool.IO);
        preparations = threads.queue(Threads.Pool.IO, PARALLELISM);
    }

    /**
     * Completes when frames follow the rules of a wait that has settled, or with the last answer
     * when the time is up. With no time at all it only reads the present state.
     *
     * @param prepare may block
     * @param unanswered stands for the answer if no leader gives one. Without it the future then
     *     fails
     */
    CompletableFuture<WaitResult> await(
            Supplier<Call> prepare, Duration timeout, @Nullable WaitResult unanswered) {
        Wait wait = new Wait(prepare, timeout.toMillis(), unanswered);
        waits.add(wait);
        if (closed) {
            close();
        } else {
            wait.start();
        }
        return wait.result;
    }

    @Override
    public void close() {
        closed = true;
        queue.close();
        preparations.close();
        waits.forEach(
                wait -> wait.complete(new UnavailableException("the application has stopped")));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Every outcome reaches the result.
    private final class Wait {
        final CompletableFuture<WaitResult> result = new CompletableFuture<>();
        private final Supplier<Call> prepare;
        private final long timeout;
        private final long deadline;
        private volatile @Nullable WaitResult last;
        private boolean finished;

        Wait(Supplier<Call> prepare, long timeout, @Nullable WaitResult unanswered) {
            this.prepare = Suppliers.memoize(prepare::get);
            this.timeout = timeout;
            deadline = LongMath.saturatedAdd(threads.now(), timeout);
            last = unanswered;
        }

        void start() {
            Runnable cancel =
                    queue.after(
                            LongMath.saturatedAdd(timeout, grace),
                            () -> {
                                if (last != null) {
                                    finish(0, null);
                                }
                            });
            result.whenComplete(
                    (done, failure) -> {
                        cancel.run();
                        waits.remove(this);
                    });
            ask();
        }

        private void ask() {
            CompletableFuture.supplyAsync(prepare, preparations)
                    .thenCompose(
                            call ->
                                    call.send(
                                            Longs.constrainToRange(
                                                    deadline - threads.now(), 0, SLICE)))
                    .whenCompleteAsync(this::answered, queue);
        }

        private void answered(@Nullable WaitResult answer, @Nullable Throwable thrown) {
            if (finished || result.isDone()) {
                return;
            }
            boolean late = threads.now() >= deadline;
            if (answer == null) {
                failed(thrown instanceof CompletionException ? thrown.getCause() : thrown, late);
                return;
            }
            last = answer;
            if (answer.outcome() == WaitResult.Outcome.SETTLED) {
                finish(timeout > 0 ? answer.settlesIn() : 0, null);
            } else if (late || answer.outcome() == WaitResult.Outcome.OVERLOADED) {
                finish(0, null);
            } else {
                ask();
            }
        }

        private void failed(@Nullable Throwable failure, boolean late) {
            if (!(failure instanceof UnavailableException)) {
                last = null;
                finish(0, failure);
            } else if (late) {
                finish(0, failure);
            } else {
                queue.after(PAUSE, this::ask);
            }
        }

        private void finish(long delay, @Nullable Throwable failure) {
            if (finished) {
                return;
            }
            finished = true;
            if (delay > 0) {
                callbacks.after(delay, () -> complete(failure));
            } else {
                callbacks.execute(() -> complete(failure));
            }
        }

        /** The failure counts only if there is no answer. */
        void complete(@Nullable Throwable failure) {
            WaitResult answer = last;
            if (answer != null) {
                result.complete(answer);
            } else {
                result.completeExceptionally(requireNonNull(failure));
            }
            waits.remove(this);
        }
    }
}
