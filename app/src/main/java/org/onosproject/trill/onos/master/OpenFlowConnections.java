package org.onosproject.trill.onos.master;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.ImmutableMap;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.onlab.osgi.DefaultServiceDirectory;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowController;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.openflow.controller.OpenFlowSwitchListener;
import org.onosproject.openflow.controller.RoleState;
import org.projectfloodlight.openflow.protocol.OFPortConfig;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.protocol.OFPortStatus;

/**
 * What OpenFlow switches themselves have told this node of their ports.
 *
 * <p>ONOS's list of ports will not do. A master that loses its connection marks them all down
 * there, even one that has been deposed, and only its successor's one probe corrects that.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
final class OpenFlowConnections implements OpenFlowSwitchListener, AutoCloseable {
    private final OpenFlowController controller;
    private final BiConsumer<ConnectPoint, Boolean> portChanged;
    private @Nullable MeterPolls meterPolls;

    /** The listener is told whether the port is up. */
    OpenFlowConnections(
            OpenFlowController controller, BiConsumer<ConnectPoint, Boolean> portChanged) {
        this.controller = controller;
        this.portChanged = portChanged;
    }

    /** Gives the last one again, unless ONOS's OpenFlow controller has been restarted since. */
    static OpenFlowConnections watch(
            @Nullable OpenFlowConnections last, BiConsumer<ConnectPoint, Boolean> portChanged) {
        OpenFlowController controller =
                DefaultServiceDirectory.getService(OpenFlowController.class);
        OpenFlowConnections present =
                last != null && controller.equals(last.controller)
                        ? last
                        : new OpenFlowConnections(controller, portChanged);
        controller.addListener(present);
        return present;
    }

    /** Only the first listener is kept. */
    synchronized void watchMeters(BiConsumer<DeviceId, List<MeterReading>> listener) {
        if (meterPolls == null) {
            meterPolls = new MeterPolls(listener);
        }
        controller.addEventListener(meterPolls);
    }

    boolean isConnected(DeviceId device) {
        OpenFlowSwitch connection = controller.getSwitch(Dpid.dpid(device.uri()));
        return connection != null && connection.isConnected();
    }

    ImmutableMap<PortNumber, MacAddress> ports(DeviceId device, boolean downToo) {
        OpenFlowSwitch connection = controller.getSwitch(Dpid.dpid(device.uri()));
        checkState(connection != null, "the switch is not connected to this node");
        ImmutableMap.Builder<PortNumber, MacAddress> found = ImmutableMap.builder();
        for (OFPortDesc port : connection.getPorts()) {
            PortNumber number = number(port);
            boolean wanted = downToo || isUp(port);
            if (wanted && number.equals(PortNumber.LOCAL)) {
                // Its address is that of the station behind it, and often that of another port too.
                found.put(number, Ports.address(device, number, null));
            } else if (wanted && !number.isLogical()) {
                found.put(number, Ports.address(device, number, port.getHwAddr().toString()));
            }
        }
        return found.build();
    }

    private static PortNumber number(OFPortDesc port) {
        return PortNumber.portNumber(port.getPortNo().getPortNumber());
    }

    private static boolean isUp(OFPortDesc port) {
        return !port.getState().contains(OFPortState.LINK_DOWN)
                && !port.getConfig().contains(OFPortConfig.PORT_DOWN);
    }

    @Override
    public void portChanged(Dpid dpid, OFPortStatus status) {
        portChanged.accept(
                new ConnectPoint(DeviceId.deviceId(Dpid.uri(dpid)), number(status.getDesc())),
                status.getReason() != OFPortReason.DELETE && isUp(status.getDesc()));
    }

    /** The switch has described all its ports again, so any of them may have changed. */
    @Override
    public void switchChanged(Dpid dpid) {
        portChanged.accept(
                new ConnectPoint(DeviceId.deviceId(Dpid.uri(dpid)), PortNumber.ALL), true);
    }

    @Override
    public void switchAdded(Dpid dpid) {}

    @Override
    public void switchRemoved(Dpid dpid) {}

    @Override
    public void receivedRoleReply(Dpid dpid, RoleState requested, RoleState response) {}

    @Override
    public synchronized void close() {
        if (meterPolls != null) {
            controller.removeEventListener(meterPolls);
        }
        controller.removeListener(this);
    }
}
