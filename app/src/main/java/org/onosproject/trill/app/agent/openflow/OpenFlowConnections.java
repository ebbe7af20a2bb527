package org.onosproject.trill.app.agent.openflow;

import org.onlab.osgi.ServiceDirectory;
import org.onlab.osgi.ServiceNotFoundException;
import org.onosproject.net.DeviceId;
import org.onosproject.net.MastershipRole;
import org.onosproject.trill.app.agent.DirectConnections;
import org.onosproject.trill.app.compat.StandbyPacketOuts;
import org.onosproject.trill.core.plan.PacketOut;

/**
 * It loads none of ONOS's OpenFlow classes until it meets such a switch, since ONOS may lack them.
 */
public final class OpenFlowConnections implements DirectConnections {
    private final ServiceDirectory services;

    public OpenFlowConnections(ServiceDirectory services) {
        this.services = services;
    }

    @Override
    public boolean handles(DeviceId device) {
        return "of".equals(device.uri().getScheme());
    }

    @Override
    public MastershipRole role(DeviceId device) {
        try {
            return StandbyPacketOuts.role(services, device);
        } catch (ServiceNotFoundException e) {
            return MastershipRole.NONE;
        }
    }

    @Override
    public void send(PacketOut frame) {
        StandbyPacketOuts.send(services, frame.port(), frame.frame());
    }
}
