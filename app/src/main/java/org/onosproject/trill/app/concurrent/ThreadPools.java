package org.onosproject.trill.app.concurrent;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.onlab.util.Tools;
import org.onosproject.trill.api.UnavailableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The real threads: one event loop, one pool for switches, one for blocking I/O, and one timer. */
public final class ThreadPools implements Threads, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ThreadPools.class);
    private static final int SWITCH_THREADS = 8;

    private final long origin = System.nanoTime() - TimeUnit.SECONDS.toNanos(1);
    private final long epoch = System.currentTimeMillis() - now();
    private final ScheduledThreadPoolExecutor timer =
            new ScheduledThreadPoolExecutor(1, named("timer"));
    private final Map<Pool, ExecutorService> pools =
            Map.of(
                    Pool.EVENT_LOOP, Executors.newSingleThreadExecutor(named("event-loop")),
                    Pool.SWITCHES, Executors.newFixedThreadPool(SWITCH_THREADS, named("switch")),
                    // The queues' parallelism bounds it, so one kind of work cannot starve another.
                    Pool.IO, Executors.newCachedThreadPool(named("io")));

    public ThreadPools() {
        timer.setRemoveOnCancelPolicy(true);
        timer.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
    }

    private static ThreadFactory named(String name) {
        return Tools.groupedThreads("onos/trill", name + "-%d", LOG);
    }

    @Override
    public long now() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - origin);
    }

    @Override
    public long wallTime() {
        return epoch + now();
    }

    @Override
    public void execute(Pool pool, Runnable task) {
        try {
            requireNonNull(pools.get(pool)).execute(task);
        } catch (RejectedExecutionException stopped) {
            LOG.debug("A task came after the application had stopped");
        }
    }

    @Override
    public Runnable after(long millis, Runnable task) {
        Future<?> scheduled = timer.schedule(task, millis, TimeUnit.MILLISECONDS);
        return () -> scheduled.cancel(false);
    }

    @Override
    public <T> T await(CompletableFuture<T> future) {
        try {
            return future.get();
        } catch (ExecutionException e) {
            Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
            throw new IllegalStateException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UnavailableException("the call was interrupted", e);
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
        pools.values().forEach(ExecutorService::shutdownNow);
    }
}
