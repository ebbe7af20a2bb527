package org.onosproject.trill.app.agent;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * Keeps deposed leaders from this node's switches. It knows the latest term that the storage has
 * shown.
 */
public final class TermFence {
    private final LongSupplier stored;
    private final AtomicLong latest = new AtomicLong();

    public TermFence(LongSupplier stored) {
        this.stored = stored;
    }

    /** Blocks on the storage. */
    void refresh() {
        latest.accumulateAndGet(stored.getAsLong(), Math::max);
    }

    boolean admits(long term) {
        return term >= latest.get();
    }
}
