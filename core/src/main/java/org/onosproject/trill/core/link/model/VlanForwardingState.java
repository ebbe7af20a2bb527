package org.onosproject.trill.core.link.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;

/**
 * Which VLANs one port forwards. Each VLAN has a gate, which passes native frames only while it is
 * open.
 */
public final class VlanForwardingState {
    /** Gates that the plan has shut, and that the switch may still hold open. */
    public static final class Closing {
        private final VlanSet vlans;
        private final PortConfig config;
        private final PendingAck pendingAck;

        private Closing(VlanSet vlans, PortConfig config, PendingAck pendingAck) {
            this.vlans = vlans;
            this.config = config;
            this.pendingAck = pendingAck;
        }

        public VlanSet vlans() {
            return vlans;
        }

        /** The port's settings while these gates were open. */
        public PortConfig config() {
            return config;
        }
    }

    private final Port port;
    private final List<Closing> closing = new ArrayList<>();
    private VlanSet appointed = VlanSet.NONE;
    private VlanSet open = VlanSet.NONE;
    private VlanSet opened = VlanSet.NONE;
    private @Nullable PendingAck opening;

    VlanForwardingState(Port port) {
        this.port = port;
    }

    /** The VLANs for which the port is Appointed Forwarder, inhibited or not. */
    public VlanSet appointed() {
        return appointed;
    }

    public void appoint(VlanSet vlans) {
        appointed = vlans;
    }

    /** The VLANs that are open in the plan. */
    public VlanSet open() {
        return open;
    }

    /** The VLANs that are open in the plan, and that the switch may not have opened yet. */
    public VlanSet opening() {
        return opening == null || opening.isAcknowledged() ? VlanSet.NONE : opened.intersect(open);
    }

    public List<Closing> closing() {
        return Collections.unmodifiableList(closing);
    }

    /** The VLANs that may be open in the switch. */
    public VlanSet mayBeOpen() {
        return closing.stream().map(Closing::vlans).reduce(open, VlanSet::union);
    }

    /** Whether the switch has acknowledged that every gate is shut, even a moment ago. */
    public boolean areShut() {
        return open.isEmpty()
                && closing.stream().allMatch(each -> each.pendingAck.isAcknowledged());
    }

    public void setOpen(VlanSet vlans) {
        VlanSet shut = open.minus(vlans);
        VlanSet added = vlans.minus(open);
        if (!added.isEmpty()) {
            opened = opening().union(added);
            opening = port.rbridge().pendingAck();
        }
        open = vlans;
        if (shut.isEmpty()) {
            return;
        }
        // The later acknowledgement covers the earlier, so the entries are merged. A switch that
        // never confirms then costs no extra memory.
        for (Iterator<Closing> earlier = closing.iterator(); earlier.hasNext(); ) {
            Closing each = earlier.next();
            if (each.config.equals(port.config())) {
                shut = shut.union(each.vlans);
                earlier.remove();
            }
        }
        closing.add(new Closing(shut, port.config(), port.rbridge().pendingAck()));
    }

    /**
     * Forgets the closing gates that the switch has confirmed to be shut. Returns true if there
     * were any.
     */
    public boolean collectAcks() {
        return closing.removeIf(each -> each.pendingAck.isConfirmed());
    }
}
