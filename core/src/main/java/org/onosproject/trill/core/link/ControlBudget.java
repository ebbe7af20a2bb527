package org.onosproject.trill.core.link;

/** Limits the control frames, other than our own, that one port may make us process. */
final class ControlBudget {
    /** Well under the switch's policer, so that we know of a flood before that drops our Hellos. */
    private static final int PER_SECOND = 100;

    private static final int BURST = 200;

    private final TokenBucket bucket = new TokenBucket(PER_SECOND, BURST);
    private long exceededAt = Long.MIN_VALUE / 2;

    boolean admit(long now) {
        boolean admitted = bucket.take(now);
        if (!admitted) {
            exceededAt = now;
        }
        return admitted;
    }

    /** Counts a frame that is of no use against the budget, and says what to call it. */
    Outcome charge(long now, Outcome withinBudget) {
        return admit(now) ? withinBudget : Outcome.CONTROL_RATE_LIMITED;
    }

    /** During a flood a missing Hello proves nothing: the flood may have pushed it out. */
    boolean wasExceededSince(long time) {
        return exceededAt >= time;
    }
}
