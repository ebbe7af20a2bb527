package org.onosproject.trill.web;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.onosproject.trill.api.BusyException;

/**
 * The threads and the memory that the requests of one node share. A thread ends when it has been
 * idle for a few seconds, so nothing has to be closed.
 */
final class Capacity {
    static final int MAX_STREAMS = 256;

    /** All large bodies together. A parsed body takes about ten times its size in memory. */
    static final int BODY_BYTES = 80 << 20;

    /** A body up to this size is not counted. The bound on waiting changes bounds their sum. */
    static final int SMALL_BODY_BYTES = 16 << 10;

    /** No body counts for more, so that any body can run beside ordinary ones. */
    private static final int MOST_FOR_ONE_BODY = 64 << 20;

    private static final int ANSWER_THREADS = 32;
    private static final int IDLE_SECONDS = 10;

    /**
     * Finishes the requests that have waited, so that no thread of a service writes to a client.
     */
    final Executor answers;

    /**
     * Writes the streams. It has a thread for each stream that is being written, so a client that
     * stops reading holds up only itself.
     */
    final Executor streamWriters =
            new ThreadPoolExecutor(
                    0,
                    Integer.MAX_VALUE,
                    IDLE_SECONDS,
                    TimeUnit.SECONDS,
                    new SynchronousQueue<>(),
                    named("trill-rest-stream-%d"));

    private final Semaphore streams = new Semaphore(MAX_STREAMS);
    private final Semaphore bodyBytes = new Semaphore(BODY_BYTES);

    Capacity() {
        ThreadPoolExecutor pool =
                new ThreadPoolExecutor(
                        ANSWER_THREADS,
                        ANSWER_THREADS,
                        IDLE_SECONDS,
                        TimeUnit.SECONDS,
                        new LinkedBlockingQueue<>(),
                        named("trill-rest-answer-%d"));
        pool.allowCoreThreadTimeOut(true);
        answers = pool;
    }

    private static ThreadFactory named(String format) {
        return new ThreadFactoryBuilder().setNameFormat(format).setDaemon(true).build();
    }

    /** Gives what frees the place again, or throws {@link BusyException}. */
    Runnable admitStream() {
        return take(streams, 1, MAX_STREAMS + " streams are open on this node already");
    }

    /** The same, for the body of a request or of an answer. */
    Runnable admitBody(long bytes) {
        return take(
                bodyBytes,
                bytes <= SMALL_BODY_BYTES ? 0 : (int) Math.min(bytes, MOST_FOR_ONE_BODY),
                "this node is busy with other large requests, and holds at most "
                        + (BODY_BYTES >> 20)
                        + " MiB of them at once");
    }

    private static Runnable take(Semaphore from, int amount, String refusal) {
        if (!from.tryAcquire(amount)) {
            throw new BusyException(refusal);
        }
        AtomicInteger held = new AtomicInteger(amount);
        return () -> from.release(held.getAndSet(0));
    }
}
