package org.onosproject.trill.lab.provider;

import com.google.common.base.Stopwatch;
import java.time.Duration;
import java.util.Optional;
import org.onlab.util.SlidingWindowCounter;

/**
 * Decides when one switch's flows are polled, with the limits of ONOS's own provider. A burst of
 * writes pauses the polls for about 20 s, and an unanswered poll suppresses the next five.
 *
 * <p>The core deletes or adds whatever differs in a poll, however old. So polls that queue up in a
 * busy node undo rules, and the repairs keep it busy.
 */
final class PollThrottle implements AutoCloseable {
    private static final int MAX_SKIPPED = 5;

    /** ONOS's own first two polls, from the time when the switch connected. */
    private static final Duration FIRST_POLL = Duration.ofSeconds(1);

    private static final Duration SECOND_POLL = FIRST_POLL.plus(SwitchProvider.FAST_POLL);

    private static final int BURST_SECONDS = 2;
    private static final int RECENT_SECONDS = 15;
    private static final int HISTORY_SECONDS = 60;

    /** Messages a second. A rate between the two is a burst if it is twice the usual one. */
    private static final int NEVER_A_BURST = 50;

    private static final int ALWAYS_A_BURST = 500;

    private final SlidingWindowCounter messages = new SlidingWindowCounter(HISTORY_SECONDS);
    private final Stopwatch connected = Stopwatch.createStarted();
    private boolean paused;
    private int skips;

    void written(int count) {
        messages.incrementCount(count);
    }

    synchronized void answered() {
        skips = 0;
    }

    /** Forgets the load and any unanswered poll. */
    synchronized void reset() {
        messages.clear();
        paused = false;
        skips = 0;
    }

    /** How long a new master must wait if it has missed the first poll and not the second. */
    Optional<Duration> untilSecondPoll() {
        Duration age = connected.elapsed();
        boolean between = age.compareTo(FIRST_POLL) > 0 && age.compareTo(SECOND_POLL) < 0;
        return between ? Optional.of(SECOND_POLL.minus(age)) : Optional.empty();
    }

    /** Call it once a second. Tells whether a pause has just ended. */
    synchronized boolean review() {
        boolean wasPaused = paused;
        paused = isBurst() || (paused && messages.getWindowRate(RECENT_SECONDS) >= usualRate());
        return wasPaused && !paused;
    }

    /** Tells whether to poll now, and if so awaits the answer. */
    synchronized boolean startPoll() {
        if (paused) {
            return false;
        }
        if (skips > 0) {
            skips--;
            return false;
        }
        if (isBurst()) {
            return false;
        }
        skips = MAX_SKIPPED;
        return true;
    }

    private boolean isBurst() {
        double rate = messages.getWindowRate(BURST_SECONDS);
        return rate > ALWAYS_A_BURST || (rate > NEVER_A_BURST && rate > 2 * usualRate());
    }

    private double usualRate() {
        return messages.getWindowRate(HISTORY_SECONDS);
    }

    @Override
    public void close() {
        messages.destroy();
    }
}
