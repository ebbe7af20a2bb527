package org.onosproject.trill.app.compat;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFPortConfig;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.types.OFPort;

class OpenFlowPortsTest {
    private static final OFFactory OF = OFFactories.getFactory(OFVersion.OF_13);
    private static final Dpid DPID = new Dpid(1);
    private static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");
    private static final String ADDRESS = "02:00:00:00:00:0a";

    private final List<OFPortDesc> ports = new ArrayList<>();
    private final List<String> changes = new ArrayList<>();
    private final OpenFlowSwitch connection =
            Reflection.newProxy(
                    OpenFlowSwitch.class,
                    (proxy, method, arguments) ->
                            method.getName().equals("getPorts") ? ports : true);
    private final OpenFlowPorts listener =
            new OpenFlowPorts(
                    (port, up) -> changes.add(port + (up ? " up" : " down")), device -> {});

    private static OFPortDesc.Builder port(int number) {
        return OF.buildPortDesc()
                .setName("eth" + number)
                .setPortNo(OFPort.of(number))
                .setHwAddr(org.projectfloodlight.openflow.types.MacAddress.of(ADDRESS));
    }

    @Test
    void onlyPortsWithCarrierThatAreNotShutAreUp() {
        ports.add(port(1).setCurrSpeed(10_000_000).setState(Set.of(OFPortState.LIVE)).build());
        ports.add(port(2).setState(Set.of(OFPortState.LINK_DOWN)).build());
        ports.add(port(3).setConfig(Set.of(OFPortConfig.PORT_DOWN)).build());
        ports.add(
                port(OFPort.LOCAL.getPortNumber())
                        .setConfig(Set.of(OFPortConfig.PORT_DOWN))
                        .build());

        List<SwitchPort> read = OpenFlowPorts.read(DEVICE, connection);
        assertThat(read).extracting(port -> port.number().toLong()).contains(1L, 2L, 3L);
        assertThat(read).filteredOn(SwitchPort::live).hasSize(1);
        assertThat(read)
                .filteredOn(SwitchPort::up)
                .containsExactly(
                        ImmutableSwitchPort.of(
                                PortNumber.portNumber(1),
                                "eth1",
                                MacAddress.valueOf(ADDRESS),
                                true,
                                10_000));
    }

    @Test
    void theBridgesOwnInterfaceIsAPortThatDoesNotSendFromItsStationsAddress() {
        ports.add(port(OFPort.LOCAL.getPortNumber()).build());

        SwitchPort local = Iterables.getOnlyElement(OpenFlowPorts.read(DEVICE, connection));
        assertThat(local.number()).isEqualTo(PortNumber.LOCAL);
        assertThat(local.mac()).isNotEqualTo(MacAddress.valueOf(ADDRESS));
    }

    @Test
    void aPortThatIsDeletedGoesDownWhateverItsLastState() {
        for (OFPortReason reason : List.of(OFPortReason.ADD, OFPortReason.DELETE)) {
            listener.portChanged(
                    DPID, OF.buildPortStatus().setReason(reason).setDesc(port(7).build()).build());
        }

        assertThat(changes).containsExactly(DEVICE + "/7 up", DEVICE + "/7 down");
    }
}
