package org.onosproject.trill.app.concurrent;

import java.util.concurrent.CompletableFuture;

/**
 * The application's threads and its clock. Work reaches a thread only through a {@link TaskQueue}.
 * Tests put one thread and a simulated clock in their place.
 */
public interface Threads {
    /** Where a queue's tasks run. */
    enum Pool {
        /** The one thread that calls the core. Its tasks never wait. */
        EVENT_LOOP,
        /** Translates plans and writes them to the switches. */
        SWITCHES,
        /** Waits for storage, other nodes and ONOS's services. It always has a thread to give. */
        IO
    }

    /** Milliseconds on a clock that never goes back, and is never 0. */
    long now();

    /** Milliseconds since 1970, on the same clock. */
    long wallTime();

    void execute(Pool pool, Runnable task);

    /**
     * Runs a task on the timer's thread. The task must only hand work on.
     *
     * @return what cancels it
     */
    Runnable after(long millis, Runnable task);

    /** Blocks until a future is done, and throws what it failed with. */
    <T> T await(CompletableFuture<T> future);

    /** A new queue whose tasks run one at a time, in order. */
    default TaskQueue queue(Pool pool) {
        return queue(pool, 1);
    }

    default TaskQueue queue(Pool pool, int parallelism) {
        return new TaskQueue(this, pool, parallelism);
    }
}
