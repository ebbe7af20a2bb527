package org.onosproject.trill.app.agent;

import org.onosproject.net.DeviceId;
import org.onosproject.net.MastershipRole;
import org.onosproject.trill.core.plan.PacketOut;

/**
 * This node's own connections to the switches that take frames from a standby too. Nothing here
 * waits for the cluster.
 */
public interface DirectConnections {
    boolean handles(DeviceId device);

    /** The role that this node has last taken at the switch. It is NONE if no frame can be sent. */
    MastershipRole role(DeviceId device);

    void send(PacketOut frame);
}
