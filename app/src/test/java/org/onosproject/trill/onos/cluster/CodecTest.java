package org.onosproject.trill.onos.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.view.ImmutableInstallationView;
import org.onosproject.trill.api.view.ImmutableProblem;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.campus.ImmutableDrops;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.ImmutableEgressPort;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableHop;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.ImmutablePlanUpdate;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.ImmutableReversePath;
import org.onosproject.trill.core.plan.ImmutableRoute;
import org.onosproject.trill.core.plan.ImmutableSerialCopy;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.ImmutableTree;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Tree;

class CodecTest {
    private static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");
    private static final PortNumber PORT = PortNumber.portNumber(3);
    private static final MacAddress MAC = MacAddress.valueOf("02:00:00:00:00:01");
    private static final Label LABEL = Label.fine(100, 7);
    private static final Nickname NICKNAME = Nickname.of(9);
    private static final Hop HOP = ImmutableHop.of(PORT, MAC);
    private static final EgressPort OUTLET = ImmutableEgressPort.of(PORT, 10, true);

    private static void assertTravels(Object message) {
        assertThat(new Codec().decode(new Codec().encode(message), message.getClass()))
                .isEqualTo(message);
    }

    @Test
    void ordersWithEveryKindOfEntry() {
        Tree tree = ImmutableTree.of(1, NICKNAME);
        List<PlanEntry> entries =
                List.of(
                        ImmutableSwitchSettings.builder()
                                .nickname(NICKNAME)
                                .profile(Profile.RFC)
                                .singleTag(false)
                                .ecn(true)
                                .flowId(false)
                                .snooping(true)
                                .addEthertypes(0x9000, 0x9001)
                                .addHybridPorts(PORT)
                                .build(),
                        ImmutablePortPlan.builder()
                                .port(PORT)
                                .mac(MAC)
                                .addNeighbours(MAC)
                                .outerVlan(1)
                                .stations(false)
                                .build(),
                        ImmutableRoute.of(NICKNAME, List.of(HOP), List.of())
                                .withUTurn(HOP)
                                .withTurns(Map.of(PORT, HOP)),
                        ImmutableReversePath.of(tree, NICKNAME, PORT),
                        ImmutableFlood.of(
                                LABEL,
                                Optional.of(MAC),
                                tree,
                                ImmutableSet.of(PORT, PortNumber.portNumber(4)).asList(),
                                List.of(ImmutableSerialCopy.of(NICKNAME, HOP)),
                                true,
                                List.of(OUTLET)),
                        ImmutableStation.of(LABEL, MAC, NICKNAME, Optional.empty()),
                        ImmutableIngress.of(PORT, 10, false, LABEL, Map.of(5, 2, 6, 1), true));
        assertThat(entries)
                .extracting(entry -> entry.key().kind())
                .containsExactly(PlanKey.Kind.values());

        assertTravels(
                ImmutableOrders.builder()
                        .term(4)
                        .addUpdates(
                                ImmutableOrder.of(
                                        -5,
                                        1,
                                        ImmutablePlanUpdate.of(
                                                DEVICE,
                                                2,
                                                false,
                                                entries,
                                                List.of(PlanKey.port(PORT)))))
                        .addFrames(
                                ImmutablePacketOut.of(
                                        new ConnectPoint(DEVICE, PortNumber.CONTROLLER),
                                        new byte[] {1, 2}))
                        .build());
    }

    @Test
    void dropsAtABridgesOwnInterface() {
        ConnectPoint port = new ConnectPoint(DEVICE, PortNumber.LOCAL);
        Drops drops = ImmutableDrops.of(port, Drops.Traffic.SLOW_PATH, Drops.Cause.METERED, 7);

        assertTravels(ImmutablePuntBatch.of(List.of(), List.of(drops)));
    }

    @Test
    void reports() {
        assertTravels(
                ImmutableReport.builder()
                        .device(DEVICE)
                        .master(NodeId.nodeId("onos-2"))
                        .session(1)
                        .state(Report.State.READY)
                        .putPorts(PORT, MAC)
                        .putListedPorts(PORT, MAC)
                        .installation(
                                ImmutableInstallationView.builder()
                                        .device(DEVICE)
                                        .rules(1)
                                        .groups(2)
                                        .meters(3)
                                        .pending(4)
                                        .failed(5)
                                        .written(6)
                                        .build())
                        .addProblems(
                                ImmutableProblem.builder()
                                        .code("a")
                                        .subject("b")
                                        .message("c")
                                        .build())
                        .addActive(ImmutableStation.of(LABEL, MAC, NICKNAME, Optional.of(OUTLET)))
                        .build());
    }
}
