package org.onosproject.trill.app.concurrent;

import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.onosproject.store.service.StorageException;
import org.onosproject.trill.api.UnavailableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tasks of one owner, which run on a shared pool. Whatever a task throws is logged and stops no
 * other task. A task that comes after {@link #close} is dropped.
 */
public final class TaskQueue implements Executor, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TaskQueue.class);

    private final Threads threads;
    private final Threads.Pool pool;
    private final int parallelism;
    private final Queue<Runnable> tasks = new ArrayDeque<>();
    private final Set<Thread> running = new HashSet<>();
    private int workers;
    private volatile boolean closed;

    TaskQueue(Threads threads, Threads.Pool pool, int parallelism) {
        this.threads = threads;
        this.pool = pool;
        this.parallelism = parallelism;
    }

    @Override
    public synchronized void execute(Runnable task) {
        if (!closed) {
            tasks.add(task);
            if (workers < parallelism) {
                threads.execute(pool, this::drain);
                workers++;
            }
        }
    }

    /** Gives what cancels it. */
    public Runnable after(long millis, Runnable task) {
        return threads.after(millis, () -> execute(task));
    }

    /** Runs a task now, and again so many milliseconds after each run, even one that threw. */
    public void repeat(long millis, Runnable task) {
        execute(
                () -> {
                    run(task);
                    threads.after(millis, () -> repeat(millis, task));
                });
    }

    /**
     * Gives a trigger that runs the task soon. Triggers that come before it starts count as one.
     */
    public Runnable coalescing(Runnable task) {
        AtomicBoolean queued = new AtomicBoolean();
        return () -> {
            if (queued.compareAndSet(false, true)) {
                execute(
                        () -> {
                            queued.set(false);
                            task.run();
                        });
            }
        };
    }

    public synchronized int backlog() {
        return tasks.size();
    }

    private void drain() {
        for (Runnable task = next(); task != null; task = next()) {
            run(task);
        }
    }

    private synchronized @Nullable Runnable next() {
        if (tasks.isEmpty()) {
            workers--;
            running.remove(Thread.currentThread());
        } else {
            running.add(Thread.currentThread());
        }
        return tasks.poll();
    }

    private void run(Runnable task) {
        try {
            task.run();
        } catch (UnavailableException | StorageException e) {
            if (!closed) {
                LOG.warn("The cluster did not answer: {}", e.toString());
            }
        } catch (Throwable e) {
            if (!closed) {
                LOG.error("A task failed", e);
            }
        }
    }

    /** Drops the tasks that wait, and interrupts those that run on other threads. */
    @Override
    public synchronized void close() {
        closed = true;
        tasks.clear();
        running.stream()
                .filter(thread -> !thread.equals(Thread.currentThread()))
                .forEach(Thread::interrupt);
    }
}
