package org.onosproject.trill.lab.provider;

import static java.util.stream.Collectors.toList;
import static org.onosproject.trill.lab.provider.Switches.deviceId;

import com.google.common.collect.ImmutableBiMap;
import java.util.List;
import java.util.Set;
import org.onlab.packet.ChassisId;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.DefaultAnnotations;
import org.onosproject.net.DeviceId;
import org.onosproject.net.MastershipRole;
import org.onosproject.net.Port;
import org.onosproject.net.PortNumber;
import org.onosproject.net.device.DefaultDeviceDescription;
import org.onosproject.net.device.DefaultPortDescription;
import org.onosproject.net.device.DefaultPortStatistics;
import org.onosproject.net.device.DeviceProvider;
import org.onosproject.net.device.DeviceProviderRegistry;
import org.onosproject.net.device.DeviceProviderService;
import org.onosproject.net.device.PortDescription;
import org.onosproject.net.device.PortStatistics;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.openflow.controller.RoleState;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPortConfig;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortDescPropEthernet;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.protocol.OFPortStatsEntry;
import org.projectfloodlight.openflow.protocol.OFPortStatsReply;
import org.projectfloodlight.openflow.protocol.OFPortStatus;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.types.OFPort;

/** Switches, their ports and this node's role on each. */
final class Devices extends SwitchProvider<DeviceProvider, DeviceProviderService>
        implements DeviceProvider {
    /** A system property by which a test loses a new master's probe, as a race in ONOS can. */
    private static final String PROBES_LOST = "trill.lab.probesLost";

    /** One by which a new master leaves a switch offline, as if a deposed one had marked it so. */
    private static final String KEPT_OFFLINE = "trill.lab.keptOffline";

    private static final long KBPS_PER_MBPS = 1000;
    private static final ImmutableBiMap<MastershipRole, RoleState> ROLES =
            ImmutableBiMap.of(
                    MastershipRole.MASTER, RoleState.MASTER,
                    MastershipRole.STANDBY, RoleState.EQUAL,
                    MastershipRole.NONE, RoleState.SLAVE);

    Devices(Switches switches, DeviceProviderRegistry registry) {
        super(switches, registry, DeviceProvider.class, FAST_POLL);
    }

    @Override
    List<OFMessage> requests(OFFactory of) {
        return List.of(of.buildPortStatsRequest().setPortNo(OFPort.ANY).build());
    }

    @Override
    public void switchAdded(Dpid dpid) {
        switches.find(deviceId(dpid)).ifPresent(this::announce);
    }

    private void announce(OpenFlowSwitch added) {
        DeviceId device = deviceId(added.getDpid());
        String channel = added.channelId();
        service.deviceConnected(
                device,
                new DefaultDeviceDescription(
                        device.uri(),
                        added.deviceType(),
                        added.manufacturerDescription(),
                        added.hardwareDescription(),
                        added.softwareDescription(),
                        added.serialNumber(),
                        new ChassisId(added.getId()),
                        DefaultAnnotations.builder()
                                .set(
                                        AnnotationKeys.PROTOCOL,
                                        added.factory().getVersion().toString())
                                .set(AnnotationKeys.CHANNEL_ID, channel)
                                .set(
                                        AnnotationKeys.MANAGEMENT_ADDRESS,
                                        channel.replaceFirst(":\\d+$", ""))
                                .build()));
        switchChanged(added.getDpid());
        // Ports that changed during the handshake show in the answer to this.
        askForPorts(added);
    }

    private static void askForPorts(OpenFlowSwitch target) {
        if (Switches.isDriven(target)) {
            target.sendMsg(target.factory().buildPortDescStatsRequest().build());
        }
    }

    @Override
    public void switchRemoved(Dpid dpid) {
        service.deviceDisconnected(deviceId(dpid));
    }

    @Override
    public void switchChanged(Dpid dpid) {
        switches.find(deviceId(dpid))
                .map(
                        changed ->
                                changed.getPorts().stream()
                                        .map(Devices::describe)
                                        .collect(toList()))
                .ifPresent(ports -> service.updatePorts(deviceId(dpid), ports));
    }

    @Override
    public void portChanged(Dpid dpid, OFPortStatus status) {
        PortDescription port = describe(status.getDesc());
        if (status.getReason() == OFPortReason.DELETE) {
            service.deletePort(
                    deviceId(dpid), DefaultPortDescription.builder(port).isEnabled(false).build());
        } else {
            service.portStatusChanged(deviceId(dpid), port);
        }
    }

    @Override
    public void receivedRoleReply(Dpid dpid, RoleState requested, RoleState response) {
        service.receivedRoleReply(
                deviceId(dpid), ROLES.inverse().get(requested), ROLES.inverse().get(response));
    }

    @Override
    public void handleMessage(Dpid dpid, OFMessage message) {
        if (message instanceof OFPortStatsReply) {
            service.updatePortStatistics(
                    deviceId(dpid),
                    ((OFPortStatsReply) message)
                            .getEntries().stream()
                                    .filter(entry -> entry.getPortNo().getPortNumber() > 0)
                                    .map(entry -> counters(deviceId(dpid), entry))
                                    .collect(toList()));
        }
    }

    @Override
    public void triggerProbe(DeviceId device) {
        if (Boolean.getBoolean(PROBES_LOST)) {
            return;
        }
        switches.find(device)
                .filter(OpenFlowSwitch::isConnected)
                .ifPresentOrElse(Devices::askForPorts, () -> service.deviceDisconnected(device));
    }

    @Override
    public void triggerDisconnect(DeviceId device) {
        switches.find(device).ifPresent(OpenFlowSwitch::disconnectSwitch);
    }

    @Override
    public void roleChanged(DeviceId device, MastershipRole role) {
        switches.controller.setRole(Switches.dpid(device), ROLES.get(role));
    }

    @Override
    public boolean isReachable(DeviceId device) {
        return switches.find(device).filter(OpenFlowSwitch::isConnected).isPresent();
    }

    @Override
    public boolean isAvailable(DeviceId device) {
        return isReachable(device) && !Boolean.getBoolean(KEPT_OFFLINE);
    }

    @Override
    public void changePortState(DeviceId device, PortNumber number, boolean enable) {
        Set<OFPortConfig> down = Set.of(OFPortConfig.PORT_DOWN);
        switches.find(device)
                .ifPresent(
                        target ->
                                target.getPorts().stream()
                                        .filter(
                                                port ->
                                                        port.getPortNo()
                                                                .equals(Matches.port(number)))
                                        .map(
                                                port ->
                                                        target.factory()
                                                                .buildPortMod()
                                                                .setPortNo(port.getPortNo())
                                                                .setHwAddr(port.getHwAddr())
                                                                .setMask(down)
                                                                .setConfig(enable ? Set.of() : down)
                                                                .build())
                                        .forEach(target::sendMsg));
    }

    private static PortDescription describe(OFPortDesc port) {
        boolean shut = port.getConfig().contains(OFPortConfig.PORT_DOWN);
        return DefaultPortDescription.builder()
                .withPortNumber(Matches.port(port.getPortNo()))
                .isEnabled(!shut && !port.getState().contains(OFPortState.LINK_DOWN))
                .type(Port.Type.COPPER)
                .portSpeed(kilobitsPerSecond(port) / KBPS_PER_MBPS)
                .annotations(
                        DefaultAnnotations.builder()
                                .set(AnnotationKeys.PORT_NAME, port.getName())
                                .set(AnnotationKeys.PORT_MAC, port.getHwAddr().toString())
                                .set(AnnotationKeys.ADMIN_STATE, shut ? "disabled" : "enabled")
                                .build())
                .build();
    }

    private static long kilobitsPerSecond(OFPortDesc port) {
        if (port.getVersion().compareTo(OFVersion.OF_14) < 0) {
            return port.getVersion() == OFVersion.OF_10 ? 0 : port.getCurrSpeed();
        }
        return port.getProperties().stream()
                .filter(OFPortDescPropEthernet.class::isInstance)
                .mapToLong(property -> ((OFPortDescPropEthernet) property).getCurrSpeed())
                .findAny()
                .orElse(0);
    }

    private static PortStatistics counters(DeviceId device, OFPortStatsEntry entry) {
        return DefaultPortStatistics.builder()
                .setDeviceId(device)
                .setPort(Matches.port(entry.getPortNo()))
                .setDurationSec(entry.getDurationSec())
                .setPacketsReceived(entry.getRxPackets().getValue())
                .setBytesReceived(entry.getRxBytes().getValue())
                .setPacketsRxDropped(entry.getRxDropped().getValue())
                .setPacketsRxErrors(entry.getRxErrors().getValue())
                .setPacketsSent(entry.getTxPackets().getValue())
                .setBytesSent(entry.getTxBytes().getValue())
                .setPacketsTxDropped(entry.getTxDropped().getValue())
                .setPacketsTxErrors(entry.getTxErrors().getValue())
                .build();
    }
}
