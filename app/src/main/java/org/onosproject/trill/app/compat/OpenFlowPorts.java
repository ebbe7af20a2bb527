package org.onosproject.trill.app.compat;

import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.openflow.controller.OpenFlowSwitchListener;
import org.onosproject.openflow.controller.RoleState;
import org.onosproject.trill.dataplane.spi.PortAddresses;
import org.projectfloodlight.openflow.protocol.OFPortConfig;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortDescPropEthernet;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.protocol.OFPortStatus;
import org.projectfloodlight.openflow.protocol.OFVersion;

/**
 * Reads an OpenFlow switch's ports from this node's own connection to it. A master that loses its
 * connection marks them all down in ONOS's store, even one that has been deposed, and only its
 * successor's one probe corrects that.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
@Workaround(versions = "2.5 to 2.7")
public final class OpenFlowPorts implements OpenFlowSwitchListener {
    private static final long KILOBITS_IN_A_MEGABIT = 1000;

    private final BiConsumer<ConnectPoint, Boolean> portChanged;
    private final Consumer<DeviceId> allChanged;

    /**
     * The first listener is told whether the port is up. The second hears that a switch has
     * described all its ports again.
     */
    public OpenFlowPorts(
            BiConsumer<ConnectPoint, Boolean> portChanged, Consumer<DeviceId> allChanged) {
        this.portChanged = portChanged;
        this.allChanged = allChanged;
    }

    /** A port is live if it has the LIVE bit, which some switches never set. */
    public static List<SwitchPort> read(DeviceId device, OpenFlowSwitch connection) {
        ImmutableList.Builder<SwitchPort> found = ImmutableList.builder();
        for (OFPortDesc port : connection.getPorts()) {
            PortNumber number = number(port);
            boolean local = number.equals(PortNumber.LOCAL);
            if (local || !number.isLogical()) {
                // LOCAL's address is that of the station behind it, and often that of another port
                // too.
                MacAddress mac =
                        PortAddresses.of(
                                device, number, local ? null : port.getHwAddr().toString());
                found.add(
                        ImmutableSwitchPort.of(
                                        number,
                                        port.getName(),
                                        mac,
                                        isUp(port),
                                        kilobits(port) / KILOBITS_IN_A_MEGABIT)
                                .withLive(port.getState().contains(OFPortState.LIVE)));
            }
        }
        return found.build();
    }

    private static PortNumber number(OFPortDesc port) {
        return PortNumber.portNumber(port.getPortNo().getPortNumber());
    }

    /** OpenFlow 1.0 gives no bit rate, and from 1.4 on it is in a property. */
    private static long kilobits(OFPortDesc port) {
        if (port.getVersion().compareTo(OFVersion.OF_14) < 0) {
            return port.getVersion() == OFVersion.OF_10 ? 0 : port.getCurrSpeed();
        }
        return port.getProperties().stream()
                .filter(OFPortDescPropEthernet.class::isInstance)
                .mapToLong(property -> ((OFPortDescPropEthernet) property).getCurrSpeed())
                .findAny()
                .orElse(0);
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

    @Override
    public void switchChanged(Dpid dpid) {
        allChanged.accept(DeviceId.deviceId(Dpid.uri(dpid)));
    }

    @Override
    public void switchAdded(Dpid dpid) {}

    @Override
    public void switchRemoved(Dpid dpid) {}

    @Override
    public void receivedRoleReply(Dpid dpid, RoleState requested, RoleState response) {}
}
