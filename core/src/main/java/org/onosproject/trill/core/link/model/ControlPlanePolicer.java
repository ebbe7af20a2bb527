package org.onosproject.trill.core.link.model;

import java.util.HashMap;
import java.util.Map;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.EthernetFrame;

/**
 * Limits the control frames, other than our own, that one port may make us process. On a guarded
 * link each enabled VLAN has a limit of its own.
 */
public final class ControlPlanePolicer {
    /**
     * This is well below the rate of the switch's meter, so that we detect a flood before the meter
     * drops our Hellos.
     */
    private static final int PER_SECOND = 100;

    private static final int BURST = 200;

    /**
     * The LSPs and sequence numbers PDUs of adjacent RBridges have a limit of their own, so that a
     * large database crowds out no Hello. Their Hellos on the Designated VLAN may use it too.
     */
    private static final int FLOODING_PER_SECOND = 400;

    private final Port port;
    private final Map<Integer, TokenBucket> buckets = new HashMap<>();
    private final TokenBucket flooding = new TokenBucket(FLOODING_PER_SECOND, FLOODING_PER_SECOND);
    private long exceededAt = Long.MIN_VALUE / 2;

    ControlPlanePolicer(Port port) {
        this.port = port;
    }

    public boolean admit(EthernetFrame frame, long now) {
        int vlan = port.link().isGuarded() ? port.enabledVlanOf(frame) : VlanSet.NO_VLAN;
        boolean admitted =
                buckets.computeIfAbsent(vlan, key -> new TokenBucket(PER_SECOND, BURST)).take(now);
        if (!admitted) {
            exceededAt = now;
        }
        return admitted;
    }

    public boolean admitFlooding(long now) {
        return flooding.take(now);
    }

    /**
     * Charges a useless frame to the limit. Returns the given disposition, unless the limit is
     * exceeded.
     */
    public PacketDisposition charge(EthernetFrame frame, long now, PacketDisposition withinBudget) {
        return admit(frame, now) ? withinBudget : PacketDisposition.CONTROL_RATE_LIMITED;
    }

    /**
     * Whether there has been a flood since this time. A flood may crowd out Hellos, so a missing
     * Hello then proves nothing.
     */
    public boolean wasExceededSince(long time) {
        return exceededAt >= time;
    }
}
