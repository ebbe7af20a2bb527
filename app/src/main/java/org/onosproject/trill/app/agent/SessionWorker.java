package org.onosproject.trill.app.agent;

import static com.google.common.base.Preconditions.checkState;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.dataplane.reconcile.Worker;

/** Runs the tasks of one session in order, until the session ends. A task that throws ends it. */
final class SessionWorker implements Worker {
    private final Threads threads;
    private final TaskQueue queue;
    private final Executor blocking;
    private final BooleanSupplier holdsMastership;
    private final AtomicBoolean pumpQueued = new AtomicBoolean();
    private Runnable pump = () -> {};
    private Consumer<Throwable> onFailure = failure -> {};
    private volatile boolean ended;

    SessionWorker(Threads threads, Executor blocking, BooleanSupplier holdsMastership) {
        this.threads = threads;
        this.blocking = blocking;
        this.holdsMastership = holdsMastership;
        queue = threads.queue(Threads.Pool.SWITCHES);
    }

    /** The pump runs once after each run of tasks. Call this before the first task. */
    void start(Runnable pump, Consumer<Throwable> onFailure) {
        this.pump = pump;
        this.onFailure = onFailure;
    }

    boolean hasEnded() {
        return ended;
    }

    void end() {
        ended = true;
    }

    /** Ends the session, and runs a last task after the one that is under way. */
    void end(Runnable last) {
        end();
        queue.execute(last);
    }

    /** Whether the session goes on, and no other node has been the master since it began. */
    boolean isStillMaster() {
        if (!holdsMastership.getAsBoolean()) {
            end();
        }
        return !ended;
    }

    /** Gives a trigger that posts the task, unless it is waiting already. */
    Runnable coalescing(Runnable task) {
        return queue.coalescing(() -> runAndPump(task));
    }

    @Override
    public long now() {
        return threads.now();
    }

    @Override
    public void post(Runnable task) {
        queue.execute(() -> runAndPump(task));
    }

    private void runAndPump(Runnable task) {
        run(task);
        if (pumpQueued.compareAndSet(false, true)) {
            // After other switches' tasks, so that a change goes out in one burst.
            threads.execute(
                    Threads.Pool.SWITCHES,
                    () ->
                            queue.execute(
                                    () -> {
                                        pumpQueued.set(false);
                                        run(pump);
                                    }));
        }
    }

    private void run(Runnable task) {
        try {
            if (!ended) {
                task.run();
            }
        } catch (Throwable e) {
            try {
                if (isStillMaster()) {
                    onFailure.accept(e);
                }
            } finally {
                end();
            }
        }
    }

    @Override
    public void offload(Runnable work, Runnable then) {
        blocking.execute(
                () -> {
                    try {
                        if (!ended) {
                            work.run();
                        }
                    } finally {
                        post(then);
                    }
                });
    }

    /**
     * Runs slow work elsewhere, and then takes its result in a task. What it throws ends the
     * session.
     */
    <T> void fetch(Supplier<T> work, Consumer<T> then) {
        CompletableFuture<T> result = new CompletableFuture<>();
        offload(
                () -> {
                    try {
                        result.complete(work.get());
                    } catch (RuntimeException e) {
                        result.completeExceptionally(e);
                    }
                },
                () -> {
                    checkState(result.isDone(), "a task of the session has failed");
                    then.accept(threads.await(result));
                });
    }
}
