package org.onosproject.trill.app.compat;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Optional;
import org.onlab.osgi.ServiceDirectory;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.MastershipRole;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowController;
import org.onosproject.openflow.controller.OpenFlowSession;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.openflow.controller.RoleState;
import org.onosproject.openflow.controller.driver.AbstractOpenFlowSwitch;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.types.OFBufferId;
import org.projectfloodlight.openflow.types.OFPort;
import org.slf4j.LoggerFactory;

/**
 * Sends a frame over this node's OpenFlow connection, also if the node is only a standby. ONOS can
 * take longer to replace a dead master than a bond waits at LACP's fast rate. A standby has the
 * role EQUAL, so the switch accepts its packet-outs, but ONOS drops them before they reach the
 * connection, which is a private field. This class writes nothing but packet-outs there, and asks
 * for no role.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
@Workaround(versions = "2.5 to 2.7")
public final class StandbyPacketOuts {
    private static final Optional<Field> SESSION = findSession();

    private StandbyPacketOuts() {}

    private static Optional<Field> findSession() {
        try {
            Field field = AbstractOpenFlowSwitch.class.getDeclaredField("channel");
            field.setAccessible(true);
            return Optional.of(field);
        } catch (NoSuchFieldException | SecurityException e) {
            LoggerFactory.getLogger(StandbyPacketOuts.class)
                    .warn("In this version of ONOS only a switch's master can send LACPDUs", e);
            return Optional.empty();
        }
    }

    /** It is NONE if {@link #send} would not reach the switch. */
    public static MastershipRole role(ServiceDirectory services, DeviceId device) {
        return find(services, device).map(StandbyPacketOuts::role).orElse(MastershipRole.NONE);
    }

    private static MastershipRole role(OpenFlowSwitch connection) {
        RoleState role = connection.getRole();
        if (role == RoleState.MASTER) {
            return MastershipRole.MASTER;
        }
        return role == RoleState.EQUAL && session(connection).isPresent()
                ? MastershipRole.STANDBY
                : MastershipRole.NONE;
    }

    public static void send(ServiceDirectory services, ConnectPoint port, byte[] frame) {
        find(services, port.deviceId())
                .ifPresent(
                        connection -> {
                            OFMessage message = packetOut(connection.factory(), port, frame);
                            session(connection)
                                    .ifPresentOrElse(
                                            session -> session.sendMsg(message),
                                            () -> connection.sendMsg(message));
                        });
    }

    private static OFMessage packetOut(OFFactory factory, ConnectPoint port, byte[] frame) {
        return factory.buildPacketOut()
                .setBufferId(OFBufferId.NO_BUFFER)
                .setInPort(OFPort.CONTROLLER)
                .setActions(
                        List.of(factory.actions().output(OFPort.of((int) port.port().toLong()), 0)))
                .setData(frame)
                .build();
    }

    private static Optional<OpenFlowSwitch> find(ServiceDirectory services, DeviceId device) {
        return Optional.ofNullable(
                        services.get(OpenFlowController.class).getSwitch(Dpid.dpid(device.uri())))
                .filter(OpenFlowSwitch::isConnected);
    }

    static Optional<OpenFlowSession> session(OpenFlowSwitch connection) {
        if (SESSION.isEmpty() || !(connection instanceof AbstractOpenFlowSwitch)) {
            return Optional.empty();
        }
        try {
            return Optional.ofNullable((OpenFlowSession) SESSION.get().get(connection));
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("the field was made accessible", e);
        }
    }
}
