package org.onosproject.trill.dataplane.openflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.port;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.ImmutableAggregation;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.Station;

/** Three leaves under two spines. A client is on leaf 0, and a bonded server on any of them. */
@Tag("slow")
class AggregationRulesTest {
    private static final Label LABEL = Label.fine(100, 7);
    private static final MacAddress CLIENT = MacAddress.valueOf("02:00:00:00:00:01");
    private static final MacAddress SERVER = MacAddress.valueOf("02:00:00:00:00:02");
    private static final MacAddress STRANGER = MacAddress.valueOf("02:00:00:00:00:03");
    private static final ConnectPoint EDGE = port(0, 1);

    private final SimulatedCampus campus = new SimulatedCampus();
    private final List<ConnectPoint> members = new ArrayList<>();

    @BeforeEach
    void build() {
        campus.planner.configure(ImmutableCampusConfig.builder().serialUnicast(0).build());
        IntStream.range(0, 5).forEach(index -> campus.addSwitch(0x101 + index, false));
        for (int leaf = 0; leaf < 3; leaf++) {
            campus.connect(leaf, 3, false);
            campus.connect(leaf, 4, false);
        }
        campus.planner.putStation(LABEL, CLIENT, campus.attach(EDGE, 10, true, LABEL));
    }

    /** Each digit names the leaf of one member. */
    private void bond(String leaves) {
        leaves.chars().forEach(leaf -> members.add(port(leaf - '0', 10 + members.size())));
        members.forEach(member -> campus.attach(member, 20, false, LABEL));
        campus.bonds.add(members);
        campus.planner.putStation(LABEL, SERVER, Endpoint.of(members.get(0), 20));
        campus.install();
    }

    @ParameterizedTest
    @ValueSource(strings = {"12", "01", "00", "11", "1111", "1122", "0011"})
    void sixteenFlowsBetweenTwoStationsSpreadEvenly(String leaves) {
        bond(leaves);
        for (int step : List.of(1, 2)) {
            for (int first : List.of(40000, 40007)) {
                assertEven(flow -> tcp(CLIENT, first + flow * step, 5201));
                assertEven(flow -> tcp(CLIENT, 5201, first + flow * step));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"12", "11", "1122"})
    void framesWithoutPortsSpreadByTheirAddresses(String leaves) {
        IntFunction<MacAddress> source = flow -> MacAddress.valueOf(0x020000000100L + flow);
        for (int flow = 0; flow < 16; flow++) {
            campus.planner.putStation(LABEL, source.apply(flow), Endpoint.of(EDGE, 10));
        }
        bond(leaves);
        assertEven(flow -> Packet.of(SERVER, source.apply(flow), Packet.ARP));
    }

    @ParameterizedTest
    @ValueSource(strings = {"12", "1122", "012", "1111111122222222"})
    void flowsUseEveryMemberAndBothSpinesToEachLeaf(String leaves) {
        bond(leaves);
        Set<ConnectPoint> used = new HashSet<>();
        Set<List<ConnectPoint>> taken = new HashSet<>();
        for (int flow = 0; flow < 32; flow++) {
            SimulatedCampus.Walk walk = campus.send(EDGE, tcp(CLIENT, 40000 + flow, 5201));
            used.addAll(walk.receivers());
            taken.add(List.copyOf(walk.trunks()));
        }
        taken.remove(List.<ConnectPoint>of());
        assertThat(used).containsExactlyInAnyOrderElementsOf(members);
        assertThat(taken).hasSize(4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "1", "00", "01", "10", "0011"})
    void anUnknownSourceIsDeliveredAndLearned(String leaves) {
        bond(leaves);
        SimulatedCampus.Walk walk = campus.send(EDGE, tcp(STRANGER, 1, 2));

        assertThat(walk.receivers()).singleElement().isIn(members);
        assertThat(walk.punts).extracting(Punt::reason).containsExactly(Punt.Reason.LEARN);
    }

    @Test
    void nothingReturnsToTheBondAndItsNewStationsAreLearned() {
        bond("1122");
        for (ConnectPoint member : members) {
            SimulatedCampus.Walk walk = campus.send(member, tcp(STRANGER, 1, 2).tag(0, 20));
            assertThat(List.of(walk.deliveries, walk.copies)).allMatch(List::isEmpty);
            Packet copy = Packet.parse(Iterables.getOnlyElement(walk.punts).frame());
            assertThat(List.of(copy.source, copy.vlan(0))).containsExactly(STRANGER, 20);

            walk = campus.send(member, Packet.of(STRANGER, SERVER, Packet.IPV4).tag(0, 20));
            assertThat(walk.receivers()).containsExactly(EDGE);
            assertThat(walk.punts).isEmpty();
        }
    }

    @Test
    void aFloodForAStationThatOnlyTheMembersKnowArrivesOnce() {
        bond("1122");
        List<PlanEntry> plan = new ArrayList<>(campus.entries(EDGE.deviceId()));
        plan.removeIf(entry -> entry instanceof Station && ((Station) entry).lag() != null);
        campus.at(0).install(plan);

        assertThat(campus.send(EDGE, tcp(CLIENT, 1, 2)).receivers())
                .containsExactly(members.get(0));
    }

    @Test
    void aSwitchWhoseMembersDoNotSendFloodsWhatReachesIt() {
        campus.attach(port(1, 1), 10, true, LABEL);
        bond("1");
        campus.at(1)
                .install(
                        Lists.transform(
                                campus.entries(SimulatedCampus.device(1)),
                                entry ->
                                        entry instanceof Aggregation
                                                ? ImmutableAggregation.copyOf((Aggregation) entry)
                                                        .withEgressPorts()
                                                : entry));

        assertThat(campus.send(EDGE, tcp(CLIENT, 1, 2)).receivers())
                .containsExactlyInAnyOrder(port(1, 1), members.get(0));
    }

    @Test
    void aChainedFloodKeepsToItsOrigin() {
        IntStream.range(1000, 2200).forEach(n -> campus.attach(port(1, n), 30, false, LABEL));
        bond("112");
        for (ConnectPoint from : Iterables.concat(members, List.of(EDGE, port(1, 1000)))) {
            Packet frame = Packet.of(MacAddress.BROADCAST, STRANGER, Packet.ARP);
            frame.tag(0, members.contains(from) ? 20 : from.equals(EDGE) ? 10 : 30);
            SimulatedCampus.Walk walk = campus.send(from, frame);

            assertThat(walk.receivers())
                    .hasSize(1201)
                    .filteredOn(members::contains)
                    .hasSize(members.contains(from) ? 0 : 1);
            assertThat(walk.punts).hasSize(1);
        }
    }

    private void assertEven(IntFunction<Packet> flows) {
        Multiset<ConnectPoint> used = HashMultiset.create();
        for (int flow = 0; flow < 16; flow++) {
            used.addAll(campus.send(EDGE, flows.apply(flow)).receivers());
        }
        assertThat(Lists.transform(members, used::count)).containsOnly(16 / members.size());
    }

    private static Packet tcp(MacAddress source, int from, int to) {
        return Packet.ip(SERVER, source, Packet.IPV4, Packet.TCP, from, to);
    }
}
