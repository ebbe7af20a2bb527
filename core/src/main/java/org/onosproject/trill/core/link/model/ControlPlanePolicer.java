package org.onosproject.trill.core.link.model;

/** Limits the control frames, other than our own, that one port may make us process. */
public final class ControlPlanePolicer {
    /** Well under the switch's policer, so that we know of a flood before that drops our Hellos. */
    private static final int PER_SECOND = 100;

    private static final int BURST = 200;

    private final TokenBucket bucket = new TokenBucket(PER_SECOND, BURST);
    private long exceededAt = Long.MIN_VALUE / 2;

    public boolean admit(long now) {
        boolean admitted = bucket.take(now);
        if (!admitted) {
            exceededAt = now;
        }
        return admitted;
    }

    /** Counts a frame that is of no use against the budget, and says what to call it. */
    public PacketDisposition charge(long now, PacketDisposition withinBudget) {
        return admit(now) ? withinBudget : PacketDisposition.CONTROL_RATE_LIMITED;
    }

    /** During a flood a missing Hello proves nothing: the flood may have pushed it out. */
    public boolean wasExceededSince(long time) {
        return exceededAt >= time;
    }
}
