package org.onosproject.trill.app.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.esotericsoftware.kryo.Kryo;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Lists;
import com.google.common.hash.Hashing;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.view.ImmutableInstallationView;
import org.onosproject.trill.api.view.ImmutableProblem;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.campus.ImmutableDrops;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.ImmutableAggregation;
import org.onosproject.trill.core.plan.ImmutableEgressPort;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableHop;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutableLagPort;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.ImmutablePlanUpdate;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.ImmutableReading;
import org.onosproject.trill.core.plan.ImmutableReversePath;
import org.onosproject.trill.core.plan.ImmutableRoute;
import org.onosproject.trill.core.plan.ImmutableSerialCopy;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.ImmutableStationDemand;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.ImmutableTree;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Tally;
import org.onosproject.trill.core.plan.Tree;

class MessageCodecTest {
    private static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");
    private static final PortNumber PORT = PortNumber.portNumber(3);
    private static final MacAddress MAC = MacAddress.valueOf("02:00:00:00:00:01");
    private static final Label LABEL = Label.fine(100, 7);
    private static final Nickname NICKNAME = Nickname.of(9);
    private static final Hop HOP = ImmutableHop.of(PORT, MAC);
    private static final EgressPort EGRESS_PORT = ImmutableEgressPort.of(PORT, 10, true);

    private static void assertTravels(Object message) {
        assertThat(MessageCodec.decode(MessageCodec.encode(message), message.getClass()))
                .isEqualTo(message);
    }

    @Test
    void updatesWithEveryKindOfEntry() {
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
                                .addMeteredVlans(10, 20)
                                .untaggedVlan(10)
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
                                        List.of(EGRESS_PORT))
                                .withLagPorts(
                                        ImmutableLagPort.builder()
                                                .egressPort(EGRESS_PORT)
                                                .addMembers(PORT)
                                                .local(true)
                                                .designated(true)
                                                .addPeers(NICKNAME)
                                                .build()),
                        ImmutableAggregation.builder()
                                .label(LABEL)
                                .lag(-7)
                                .addRbridges(NICKNAME)
                                .addEgressPorts(EGRESS_PORT)
                                .addMembers(PORT)
                                .build(),
                        ImmutableStationDemand.of(LABEL),
                        ImmutableStation.of(LABEL, MAC, NICKNAME, Optional.empty())
                                .withLag(-7L)
                                .withMembers(PORT),
                        ImmutableIngress.of(PORT, 10, false, LABEL, Map.of(5, 2, 6, 1), true)
                                .withSources(MAC)
                                .withStormControl(
                                        ImmutableStormControl.builder().broadcast(0).build()));
        assertThat(entries)
                .extracting(entry -> entry.key().kind())
                .containsExactly(PlanKey.Kind.values());

        assertTravels(
                ImmutableUpdateBatch.builder()
                        .term(4)
                        .addUpdates(
                                ImmutableSwitchUpdate.of(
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

        assertTravels(
                ImmutablePuntBatch.of(
                        List.of(), List.of(drops, ImmutableDrops.copyOf(drops).withVlan(10))));
        assertTravels(
                ImmutableCounterReport.builder()
                        .device(DEVICE)
                        .source(CounterReport.Source.RULES)
                        .complete(true)
                        .addReadings(
                                ImmutableReading.builder()
                                        .key(-5)
                                        .tally(Tally.refused(port.port(), 10))
                                        .frames(7)
                                        .frameRate(1.5)
                                        .build())
                        .addSamples(Endpoint.of(port, 11))
                        .build());
    }

    /**
     * Every class that a value of this type can hold, other than collections and the plan's
     * entries.
     */
    private static void reach(java.lang.reflect.Type type, Set<Class<?>> found) {
        if (type instanceof java.lang.reflect.ParameterizedType) {
            Stream.of(((java.lang.reflect.ParameterizedType) type).getActualTypeArguments())
                    .forEach(argument -> reach(argument, found));
        } else if (type instanceof Class && !Set.of(Object.class, PlanEntry.class).contains(type)) {
            Class<?> declared = (Class<?>) type;
            Class<?> actual =
                    MessageCodec.VALUES.stream()
                            .filter(declared::isAssignableFrom)
                            .findAny()
                            .orElse(declared);
            if (!actual.getSimpleName().equals("InitShim")
                    && found.add(actual)
                    && MessageCodec.VALUES.contains(actual)) {
                Serializers.fields(actual).forEach(field -> reach(field.getGenericType(), found));
            }
        }
    }

    @Test
    void everyTypeThatAMessageOrACallCanHoldIsRegistered() {
        Set<Class<?>> found = new HashSet<>();
        MessageCodec.VALUES.forEach(type -> reach(type, found));
        Stream.of(LeaderCall.class.getFields())
                .forEach(call -> reach(call.getGenericType(), found));

        assertThat(MessageCodec.PLAIN).allMatch(type -> type.isEnum() || type.isArray());
        Kryo kryo = MessageCodec.NAMESPACE.create();
        assertThat(found)
                .containsAll(MessageCodec.PLAIN.subList(1, MessageCodec.PLAIN.size()))
                .allSatisfy(
                        type ->
                                assertThat(kryo.getClassResolver().getRegistration(type))
                                        .as(type.getName())
                                        .isNotNull());
    }

    /** If this fails, raise the version, and give the new digest here. */
    @Test
    void theVersionRisesWithTheLayout() {
        StringBuilder layout = new StringBuilder();
        MessageCodec.PLAIN.forEach(type -> layout.append(Arrays.toString(type.getEnumConstants())));
        MessageCodec.VALUES.forEach(
                type ->
                        layout.append(
                                Lists.transform(
                                        Serializers.fields(type),
                                        field ->
                                                field.getName()
                                                        + " "
                                                        + field.getType().getSimpleName())));

        assertThat(MessageCodec.VERSION + " " + Hashing.crc32().hashString(layout, UTF_8))
                .isEqualTo("10 631c934f");
    }

    @Test
    void aMessageOfAnotherVersionIsRefusedWithTheCause() {
        byte[] message = MessageCodec.encode(ImmutablePuntBatch.of(List.of(), List.of()));
        message[0]++;

        assertThatThrownBy(() -> MessageCodec.decode(message, PuntBatch.class))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("another release");
    }

    @Test
    void statuses() {
        assertTravels(
                ImmutableSwitchStatus.builder()
                        .device(DEVICE)
                        .master(NodeId.nodeId("onos-2"))
                        .session(1)
                        .state(SwitchStatus.State.READY)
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
                        .addActive(
                                ImmutableStation.of(LABEL, MAC, NICKNAME, Optional.of(EGRESS_PORT)))
                        .build());
    }
}
