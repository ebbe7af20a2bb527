package org.onosproject.trill.dataplane.p4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.port;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableOamFrame;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.openflow.Packet;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus.Walk;

/**
 * The choices that a P4 switch makes by a hash, which the comparison with OpenFlow leaves open. Two
 * ways lead from switch 0 to 3, and from there two lead to each of 6 and 7. Both of those have two
 * members of one bond.
 */
class P4MultipathTest {
    private static final Label LABEL = Label.fine(100, 7);
    private static final MacAddress NEAR = MacAddress.valueOf("02:00:00:00:00:05");
    private static final MacAddress SERVER = MacAddress.valueOf("02:00:00:00:00:02");
    private static final ConnectPoint EDGE = port(0, 1);
    private static final List<ConnectPoint> BOND =
            List.of(port(6, 1), port(6, 2), port(7, 1), port(7, 2));

    private static P4Campus build(boolean flowId) {
        SimulatedCampus planned = new SimulatedCampus();
        planned.planner.configure(ImmutableCampusConfig.builder().profile(Profile.DRAFT).build());
        IntStream.rangeClosed(1, 8).forEach(nickname -> planned.addSwitch(nickname, false));
        for (String cable : List.of("01", "02", "13", "23", "34", "35", "46", "47", "56", "57")) {
            planned.connect(cable.charAt(0) - '0', cable.charAt(1) - '0', false);
        }
        planned.planner.putStation(LABEL, NEAR, planned.attach(EDGE, 10, true, LABEL));
        BOND.forEach(member -> planned.attach(member, 10, true, LABEL));
        planned.bonds.add(BOND);
        planned.planner.putStation(LABEL, SERVER, Endpoint.of(BOND.get(0), 10));
        planned.install();
        P4Campus campus = new P4Campus(planned);
        campus.switches.forEach(
                (device, each) -> {
                    List<PlanEntry> plan = new ArrayList<>(planned.entries(device));
                    plan.set(
                            0,
                            ImmutableSwitchSettings.copyOf((SwitchSettings) plan.get(0))
                                    .withFlowId(flowId));
                    each.install(plan);
                });
        return campus;
    }

    private static Packet tcp(int sourcePort) {
        return Packet.ip(SERVER, NEAR, Packet.IPV4, Packet.TCP, sourcePort, 80);
    }

    /** No choice may follow from another, so all sixteen combinations must be used. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void flowsBetweenTwoStationsTakeEveryPathToEveryMember(boolean flowId) {
        P4Campus campus = build(flowId);
        Multiset<List<Object>> used = HashMultiset.create();
        for (int flow = 0; flow < 16 * 32; flow++) {
            Walk walk = campus.send(EDGE, tcp(40000 + flow));
            used.add(
                    List.of(
                            List.copyOf(walk.trunks()),
                            Iterables.getOnlyElement(walk.receivers())));
        }
        assertThat(used.entrySet()).hasSize(16).allMatch(way -> way.getCount() >= 16);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPingTakesThePathOfItsFlow(boolean flowId) {
        P4Campus campus = build(flowId);
        for (int flow = 40000; flow < 40032; flow++) {
            EthernetFrame ping =
                    ImmutableOamFrame.builder()
                            .destination(SERVER)
                            .sourceBits(Math.floorMod(NEAR.toLong(), OamFrame.SOURCES))
                            .tcp(true)
                            .sourcePort(flow)
                            .destinationPort(80)
                            .size(PingRequest.MIN_SIZE)
                            .build()
                            .with(new byte[OamFrame.TOKEN_LENGTH]);

            Walk walk =
                    campus.send(
                            ImmutablePacketOut.of(
                                            new ConnectPoint(EDGE.deviceId(), PortNumber.TABLE),
                                            ping.toBytes())
                                    .withInPort(EDGE.port()));

            assertThat(walk.trunks()).hasSize(4).isEqualTo(campus.send(EDGE, tcp(flow)).trunks());
            assertThat(walk.deliveries).isEmpty();
        }
    }
}
