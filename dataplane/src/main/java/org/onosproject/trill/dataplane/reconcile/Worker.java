package org.onosproject.trill.dataplane.reconcile;

/** Keeps what blocks off the installer's own thread. */
public interface Worker {
    /** Milliseconds on a clock that never goes back, and is never 0. */
    long now();

    /** Runs a task on the installer's thread. */
    void post(Runnable task);

    /**
     * Runs slow work elsewhere, and then a task on the installer's thread, even if the work threw.
     */
    void offload(Runnable work, Runnable then);
}
