package org.onosproject.trill.lab.provider;

import com.google.common.collect.EvictingQueue;
import java.time.Duration;

/**
 * Skips a switch's flow poll while the last is unanswered or rules are being written fast, as
 * ONOS's own provider does. The core deletes or adds whatever differs in a poll, however old. So
 * polls that queue up in a busy node undo rules, and the repairs keep it busy.
 */
final class PollThrottle {
    private static final int MAX_SKIPPED = 5;
    private static final int BUSY_WRITES = 100;
    private static final Duration BUSY_WINDOW = Duration.ofSeconds(2);

    private final EvictingQueue<Long> writtenAt = EvictingQueue.create(BUSY_WRITES);
    private boolean unanswered;
    private int skipped;

    synchronized void written() {
        writtenAt.add(System.nanoTime());
    }

    synchronized void answered() {
        unanswered = false;
    }

    /** Tells whether to poll now, and if so awaits the answer. */
    synchronized boolean startPoll() {
        boolean busy =
                writtenAt.remainingCapacity() == 0
                        && System.nanoTime() - writtenAt.element() < BUSY_WINDOW.toNanos();
        if ((unanswered || busy) && skipped++ < MAX_SKIPPED) {
            return false;
        }
        skipped = 0;
        unanswered = true;
        return true;
    }
}
