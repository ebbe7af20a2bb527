package org.onosproject.trill.onos.base;

import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.onlab.util.Tools;
import org.onosproject.store.service.StorageException;
import org.onosproject.trill.api.UnavailableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A pool of the application's threads. A task that throws is logged, and one that comes too late is
 * dropped.
 */
public final class Threads implements Executor, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Threads.class);
    private static final long ORIGIN = System.nanoTime() - TimeUnit.SECONDS.toNanos(1);

    private final ScheduledThreadPoolExecutor pool;

    public Threads(String name, int count) {
        pool =
                new ScheduledThreadPoolExecutor(
                        count,
                        Tools.groupedThreads("onos/trill", name + "-%d", LOG),
                        new ThreadPoolExecutor.DiscardPolicy());
    }

    /** Milliseconds on a clock that never goes back, and is never 0. */
    public static long now() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - ORIGIN);
    }

    @Override
    public void execute(Runnable task) {
        pool.execute(() -> guard(task));
    }

    /** Runs a task now, and again each time that it has rested for so many milliseconds. */
    @SuppressWarnings("FutureReturnValueIgnored") // The guard lets nothing reach the future.
    public void repeat(long rest, Runnable task) {
        pool.scheduleWithFixedDelay(() -> guard(task), 0, rest, TimeUnit.MILLISECONDS);
    }

    /**
     * Gives a trigger that runs the task soon. Triggers that come before it has started are one.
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

    public int backlog() {
        return pool.getQueue().size();
    }

    private void guard(Runnable task) {
        try {
            task.run();
        } catch (UnavailableException | StorageException e) {
            if (!pool.isShutdown()) {
                LOG.warn("The cluster did not answer: {}", e.toString());
            }
        } catch (RuntimeException | LinkageError e) {
            if (!pool.isShutdown()) {
                LOG.error("A task failed", e);
            }
        }
    }

    @Override
    public void close() {
        pool.shutdownNow();
    }
}
