package org.onosproject.trill.core.link.model;

import java.util.List;
import org.onosproject.trill.core.packet.TrillData;

/**
 * The MTU test of one two-way adjacency on a peering port (RFC 7177 section 5). It has a round in
 * each Hello interval.
 */
public final class MtuTest {
    /** Every link of a campus must carry IS-IS PDUs of this size. */
    public static final int MINIMUM = 1470;

    /** A size fails when this many rounds in a row get no answer. A full link drops some probes. */
    private static final int TRIES = 4;

    private final long twoWaySince;
    private long nextRound = Long.MIN_VALUE;
    private int unanswered;
    private int unansweredFull;
    private int tested;

    MtuTest(long twoWaySince) {
        this.twoWaySince = twoWaySince;
    }

    /** The MTU that the stations' longest frames need. */
    public static int fullSize(Context context) {
        return Math.max(MINIMUM, context.config().stationMtu() + TrillData.MTU_OVERHEAD);
    }

    /** In protocol time. */
    public long twoWaySince() {
        return twoWaySince;
    }

    /** Starts a round if one is due, and returns the sizes to probe. */
    public List<Integer> startRound(long time, long interval, int fullSize) {
        if (time < nextRound) {
            return List.of();
        }
        nextRound = time + interval;
        unanswered++;
        return unansweredFull++ == 0 && tested > MINIMUM
                ? List.of(fullSize)
                : List.of(MINIMUM, fullSize);
    }

    public void answered(int size, int fullSize) {
        unanswered = 0;
        if (size >= fullSize) {
            unansweredFull = 0;
        }
        tested = size >= fullSize || isTooSmall() ? size : Math.max(tested, size);
    }

    /** The size of the largest probe that is answered, or 0. */
    public int tested() {
        return hasFailed() ? 0 : tested;
    }

    public boolean hasPassed() {
        return tested() >= MINIMUM;
    }

    public boolean hasFailed() {
        return unanswered > TRIES;
    }

    /** Whether the link carries IS-IS, but not the stations' longest frames. */
    public boolean isTooSmall() {
        return hasPassed() && unansweredFull > TRIES;
    }
}
