package org.onosproject.trill.core.link.model;

/** Limits the control frames, other than our own, that one port may make us process. */
public final class ControlPlanePolicer {
    /**
     * This is well below the rate of the switch's meter, so that we detect a flood before the meter
     * drops our Hellos.
     */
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

    /**
     * Charges a useless frame to the limit. Returns the given disposition, unless the limit is
     * exceeded.
     */
    public PacketDisposition charge(long now, PacketDisposition withinBudget) {
        return admit(now) ? withinBudget : PacketDisposition.CONTROL_RATE_LIMITED;
    }

    /**
     * Whether there has been a flood since this time. A flood may crowd out Hellos, so a missing
     * Hello then proves nothing.
     */
    public boolean wasExceededSince(long time) {
        return exceededAt >= time;
    }
}
