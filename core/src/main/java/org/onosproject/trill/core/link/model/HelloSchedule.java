package org.onosproject.trill.core.link.model;

import java.util.ArrayList;
import java.util.List;
import org.onosproject.trill.api.VlanSet;

/** When a port next sends Hellos, and on which VLANs. */
public final class HelloSchedule {
    /** How many VLANs besides the Designated VLAN get a Hello in each Hello interval. */
    public static final int VLANS_PER_ROUND = 16;

    /**
     * The least time between triggered Hellos, in milliseconds. It bounds what a station can
     * provoke.
     */
    private static final long MIN_GAP = 100;

    private long lastRound = Long.MIN_VALUE / 2;
    private boolean triggered;
    private VlanSet asked = VlanSet.NONE;
    private VlanSet suspects = VlanSet.NONE;
    private int cursor = VlanSet.NO_VLAN;
    private double owed;
    private long rotatedAt;
    private int neighbourOffset;

    /** Asks for a round of Hellos as soon as possible. */
    public void trigger() {
        triggered = true;
    }

    /** Asks for a round that includes a VLAN in which there may be a loop. */
    public void suspect(int vlan) {
        trigger();
        if (suspects.size() < VLANS_PER_ROUND) {
            suspects = suspects.union(VlanSet.of(vlan));
        }
    }

    /** Asks for a round that includes these VLANs, or as many of them as fit in one. */
    public void include(VlanSet vlans) {
        trigger();
        asked = firstRound(asked.union(vlans));
    }

    /** The lowest of the VLANs, as many as fit in one round. */
    public static VlanSet firstRound(VlanSet vlans) {
        return VlanSet.of(vlans.stream().limit(VLANS_PER_ROUND));
    }

    /** The VLANs of the next round in which there may be a loop. */
    public VlanSet suspects() {
        return suspects;
    }

    public boolean isDue(long now, long interval) {
        return now - lastRound >= (triggered ? MIN_GAP : interval);
    }

    /** Starts a round, and returns the VLANs that were asked for. */
    public VlanSet startRound(long now) {
        VlanSet vlans = asked.union(suspects);
        lastRound = now;
        triggered = false;
        asked = VlanSet.NONE;
        suspects = VlanSet.NONE;
        return vlans;
    }

    /**
     * The VLANs that are next in the rotation, which advances by {@code perMilli} VLANs in each
     * millisecond.
     */
    public List<Integer> rotate(VlanSet vlans, double perMilli, long now) {
        // Time in which nothing could be sent is not made up for with a burst.
        owed += perMilli * Math.min(now - rotatedAt, 2 * MIN_GAP);
        rotatedAt = now;
        List<Integer> due = new ArrayList<>();
        for (; owed >= 1; owed--) {
            cursor = vlans.after(cursor) == VlanSet.NO_VLAN ? vlans.first() : vlans.after(cursor);
            due.add(cursor);
        }
        return due;
    }

    /** Where the next Hello's list of neighbours starts, when they do not all fit in one. */
    public int neighbourOffset() {
        return neighbourOffset;
    }

    public void setNeighbourOffset(int offset) {
        neighbourOffset = offset;
    }
}
