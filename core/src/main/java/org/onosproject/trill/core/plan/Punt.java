package org.onosproject.trill.core.plan;

import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Tuple;

/** A frame that a switch gave to the controller. */
@Tuple
@Value.Immutable
public interface Punt {
    /** What the switch did with the frame. */
    enum Reason {
        /**
         * The switch did not forward it. It is a control frame, IGMP or MLD, or one that the switch
         * cannot carry.
         */
        HANDLE,
        /**
         * The switch forwarded it. This is a copy, because the source is unknown, the frame may
         * announce a move or an IP address, or a {@link StationDemand} finds no station for it.
         */
        LEARN,
        /**
         * The switch did not forward it, because its port has just come up. It is whole and
         * unchanged.
         */
        EARLY,
        /** It is a copy of an OAM frame that has just crossed a trunk. */
        OAM_HOP,
        /** It is an OAM frame that has come to its end. The switch did not deliver it. */
        OAM_ANSWER,
        /** This is a copy for a capture. Its port is {@link PortNumber#ANY}. */
        CAPTURE,
        /**
         * The switch egressed it. This is a copy, because the source is not known behind the
         * foreign RBridge that ingressed it.
         */
        LEARN_REMOTE,
        /**
         * It is a broadcast ARP request or a multicast neighbour solicitation that has passed its
         * gate and storm control. The switch has neither flooded it nor copied it for learning.
         */
        ADDRESS_REQUEST
    }

    /** Where it arrived; {@link PortNumber#CONTROLLER} for a frame that the controller looped. */
    ConnectPoint port();

    Reason reason();

    /**
     * The frame as it arrived. In a copy for learning, only the addresses and the first tag need be
     * unchanged, and the payload if it is ARP or IPv6. Such a copy, and an address request, may
     * have gained a tag with the VLAN of its gate.
     */
    byte[] frame();
}
