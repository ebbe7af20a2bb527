package org.onosproject.trill.app.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Throwables;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * One thread and a simulated clock for any number of nodes. Tasks run in the order of their times,
 * and then of their arrival.
 */
public final class Simulation {
    private static final long EPOCH = 1_700_000_000_000L;

    /** What is waited for must come within this much simulated time. */
    private static final long LIMIT = 120_000;

    /** The application catches what a task throws, so a fake's complaint is kept here. */
    private static final ThreadLocal<AssertionError> UNEXPECTED = new ThreadLocal<>();

    private final PriorityQueue<Task> tasks =
            new PriorityQueue<>(
                    Comparator.<Task>comparingLong(task -> task.time)
                            .thenComparingLong(task -> task.number));
    private long now = 1000;
    private long count;

    static AssertionError unexpected(Method method) {
        UNEXPECTED.set(new AssertionError("no fake has " + method));
        return UNEXPECTED.get();
    }

    public long now() {
        return now;
    }

    public Runnable after(long millis, Runnable work) {
        Task task = new Task(now + Math.max(0, millis), count++, work);
        tasks.add(task);
        return () -> tasks.remove(task);
    }

    /** A task may call this too. It then stands for a call that blocks for so long. */
    public void run(long millis) {
        long end = now + millis;
        while (!tasks.isEmpty() && tasks.peek().time <= end) {
            step();
        }
        now = Math.max(now, end);
    }

    public void runUntil(BooleanSupplier condition) {
        long end = now + LIMIT;
        while (!condition.getAsBoolean()) {
            assertThat(!tasks.isEmpty() && now < end).as("the condition is met in time").isTrue();
            step();
        }
    }

    public <T> T await(CompletableFuture<T> future) {
        runUntil(future::isDone);
        try {
            return future.join();
        } catch (CompletionException e) {
            Throwables.throwIfUnchecked(e.getCause());
            throw e;
        }
    }

    private void step() {
        Task task = tasks.remove();
        now = Math.max(now, task.time);
        task.work.run();
        AssertionError complaint = UNEXPECTED.get();
        if (complaint != null) {
            UNEXPECTED.remove();
            throw complaint;
        }
    }

    public NodeThreads newThreads() {
        return new NodeThreads();
    }

    /** The threads of one node, which can be paused together. */
    public final class NodeThreads implements Threads {
        private final List<Runnable> held = new ArrayList<>();
        private boolean paused;

        public void pause() {
            paused = true;
        }

        public void resume() {
            paused = false;
            held.forEach(task -> after(0, task));
            held.clear();
        }

        @Override
        public long now() {
            return now;
        }

        @Override
        public long wallTime() {
            return EPOCH + now;
        }

        @Override
        public void execute(Pool pool, Runnable task) {
            after(0, task);
        }

        @Override
        public Runnable after(long millis, Runnable task) {
            return Simulation.this.after(
                    millis,
                    () -> {
                        if (paused) {
                            held.add(task);
                        } else {
                            task.run();
                        }
                    });
        }

        @Override
        public <T> T await(CompletableFuture<T> future) {
            return Simulation.this.await(future);
        }
    }

    private static final class Task {
        final long time;
        final long number;
        final Runnable work;

        Task(long time, long number, Runnable work) {
            this.time = time;
            this.number = number;
            this.work = work;
        }
    }
}
