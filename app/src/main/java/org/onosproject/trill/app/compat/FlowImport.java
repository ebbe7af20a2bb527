package org.onosproject.trill.app.compat;

import org.jspecify.annotations.Nullable;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * Has ONOS list the rules that it finds in switches, but only while a switch is being read. ONOS
 * takes an imported rule for one with an idle timeout of zero, and deletes it at the next poll
 * unless {@link FlowResync} has made it permanent. The setting is global, so only the leader
 * changes it.
 */
@Workaround(versions = "2.5 to 2.7")
public final class FlowImport implements AutoCloseable {
    /**
     * Switches tend to connect together, and one that finds the import on is read a poll sooner.
     */
    private static final long LINGER = 2000;

    /** Setting it again while it takes effect would put that off. */
    private static final long REPEAT_AFTER = 2000;

    private final ExtraneousRules rules;
    private final Threads threads;
    private final TaskQueue queue;
    private final Runnable applySoon;
    private volatile boolean wanted;
    private long lastReading;
    private long checkedAt;
    private @Nullable Boolean lastSet;

    public FlowImport(ExtraneousRules rules, Threads threads) {
        this.rules = rules;
        this.threads = threads;
        queue = threads.queue(Threads.Pool.IO);
        applySoon = queue.coalescing(this::apply);
    }

    /** The leader calls it at each tick. It does not block. */
    public void update(boolean reading) {
        long now = threads.now();
        lastReading = reading ? now : lastReading;
        boolean wants = now - lastReading < LINGER;
        if (wants != wanted || now - checkedAt >= REPEAT_AFTER) {
            wanted = wants;
            checkedAt = now;
            applySoon.run();
        }
    }

    private synchronized void apply() {
        boolean on = wanted;
        if (lastSet == null || lastSet != on || rules.areImported() != on) {
            rules.setImport(on);
            lastSet = on;
        }
    }

    /** For a leader that stops. It blocks. */
    public synchronized void turnOff() {
        wanted = false;
        rules.setImport(false);
    }

    @Override
    public void close() {
        queue.close();
    }
}
