package org.onosproject.trill.dataplane.openflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.mac;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.port;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.towards;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.packet.DefaultInboundPacket;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.packet.Probe;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.plan.ImmutableDatapathFeatures;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Punt;

/** Two ways from switch 0 to switch 3, through 1 and 2, with two hosts on each of the ends. */
class OpenFlowPipelineTest {
    private static final Label LABEL = Label.fine(100, 7);
    private static final MacAddress NEAR = MacAddress.valueOf("02:00:00:00:00:01");
    private static final MacAddress FAR = MacAddress.valueOf("02:00:00:00:00:02");
    private static final MacAddress STRANGER = MacAddress.valueOf("02:00:00:00:00:03");
    private static final ConnectPoint EDGE = port(0, 1);

    private final SimulatedCampus campus = new SimulatedCampus();

    @BeforeEach
    void build() {
        IntStream.of(0x101, 0x102, 0x103, 0x104).forEach(name -> campus.addSwitch(name, false));
        for (int middle : List.of(1, 2)) {
            campus.connect(0, middle, false);
            campus.connect(middle, 3, false);
        }
        campus.planner.putStation(LABEL, NEAR, campus.attach(EDGE, 10, true, LABEL));
        campus.planner.putStation(LABEL, FAR, campus.attach(port(3, 1), 10, true, LABEL));
        campus.attach(port(0, 2), 20, false, LABEL);
        campus.attach(port(3, 2), 20, false, LABEL);
        campus.install();
    }

    @Test
    void theEncapsulationHasItsDocumentedLayoutAndTheHopCountFalls() {
        Packet frame = tcp(NEAR, 1000).tag(5, 10);
        SimulatedCampus.Walk walk = campus.send(EDGE, frame);

        assertThat(
                        Lists.transform(
                                walk.copies, copy -> copy.getValue().toString().substring(24, 68)))
                .containsExactly(
                        "8100A064" + "8100A007" + "8847" + "90104040" + "10101040" + "10800140",
                        "8100A064" + "8100A007" + "8847" + "9010403F" + "10101040" + "10800140");
        assertThat(walk.delivered().payload).isEqualTo(frame.payload);
    }

    @Test
    void aFrameWhoseHopCountIsSpentIsNotForwarded() {
        for (MacAddress destination : List.of(FAR, MacAddress.BROADCAST)) {
            Map.Entry<ConnectPoint, Packet> copy =
                    campus.send(EDGE, Packet.of(destination, NEAR, Packet.ARP)).copies.get(0);
            ConnectPoint transit = campus.cables.get(copy.getKey());
            List<Integer> labels = copy.getValue().labels;

            labels.set(0, (labels.get(0) & ~0xFF) | 2);
            assertThat(campus.send(transit, copy.getValue()).copies).hasSize(1);
            labels.set(0, (labels.get(0) & ~0xFF) | 1);
            assertThat(campus.send(transit, copy.getValue()).copies).isEmpty();
        }
    }

    @Test
    void aFloodOnTheWrongTrunkFailsTheReversePathCheck() {
        SimulatedCampus.Walk walk =
                campus.send(EDGE, Packet.of(MacAddress.BROADCAST, NEAR, Packet.ARP));
        Map.Entry<ConnectPoint, Packet> last = Iterables.getLast(walk.copies);
        ConnectPoint right = campus.cables.get(last.getKey());
        ConnectPoint wrong = right.equals(towards(3, 1)) ? towards(3, 2) : towards(3, 1);

        assertThat(campus.send(right, last.getValue()).deliveries).hasSize(2);
        assertThat(campus.send(wrong, last.getValue()).deliveries).isEmpty();
    }

    @Test
    void aBroadcastThatArrivesAsUnicastIsEgressedAndNeverForwarded() {
        Map.Entry<ConnectPoint, Packet> last = campus.send(EDGE, tcp(NEAR, 1)).copies.get(1);
        last.getValue().destination = MacAddress.BROADCAST;
        SimulatedCampus.Walk walk = campus.send(campus.cables.get(last.getKey()), last.getValue());

        assertThat(walk.receivers()).containsExactlyInAnyOrder(port(3, 1), port(3, 2));
        assertThat(walk.copies).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void flowsBetweenTwoStationsSpreadEvenly(int portStep) {
        Multiset<ConnectPoint> used = HashMultiset.create();
        for (int flow = 0; flow < 64; flow++) {
            used.add(campus.send(EDGE, tcp(NEAR, 40000 + flow * portStep)).trunks().get(0));
        }
        assertThat(List.of(used.count(towards(0, 1)), used.count(towards(0, 2))))
                .containsExactly(32, 32);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void theSwitchItselfAvoidsATrunkThatIsDown(int middle) {
        campus.at(0).portsDown.add(towards(0, middle).port());
        for (int flow = 0; flow < 16; flow++) {
            for (MacAddress source : List.of(NEAR, MacAddress.valueOf(0x020000000100L + flow))) {
                assertThat(campus.send(EDGE, tcp(source, flow)).receivers())
                        .containsExactly(port(3, 1));
            }
        }
    }

    @Test
    void anExhaustedMeterDropsTheCopyAndNothingElse() {
        campus.at(0).exhaustedMeters.add("learning/1");

        for (MacAddress destination : List.of(FAR, MacAddress.BROADCAST)) {
            SimulatedCampus.Walk walk =
                    campus.send(EDGE, Packet.of(destination, STRANGER, Packet.ARP));
            assertThat(walk.deliveries).hasSize(destination.equals(FAR) ? 1 : 3);
            assertThat(walk.punts).isEmpty();
        }
        assertThat(campus.send(port(0, 2), tcp(STRANGER, 1).tag(0, 20)).punts).hasSize(1);
        assertThat(campus.send(EDGE, Packet.of(FAR, STRANGER, 60)).punts).hasSize(1);
        assertThat(campus.send(EDGE, Packet.of(ControlFrames.BRIDGE_GROUP, NEAR, 60)).punts)
                .hasSize(1);
    }

    @Test
    void everyPuntIsMeteredIfTheSwitchHasMetersAndWorksIfNot() {
        assertThat(campus.at(0).flows.values())
                .filteredOn(
                        rule ->
                                rule.treatment()
                                        .immediate()
                                        .contains(Instructions.createOutput(PortNumber.CONTROLLER)))
                .filteredOn(
                        rule ->
                                !rule.selector()
                                        .criteria()
                                        .contains(Criteria.matchInPort(PortNumber.CONTROLLER)))
                // An OAM frame gets this far only from the controller, or through a trunk's meter.
                .filteredOn(
                        rule ->
                                rule.tableId() == Table.PORT.id()
                                        || !rule.selector()
                                                .criteria()
                                                .contains(
                                                        Criteria.matchEthSrcMasked(
                                                                OamFrame.FIRST_SOURCE,
                                                                OamFrame.SOURCE_MASK)))
                .isNotEmpty()
                .allMatch(rule -> rule.treatment().metered() != null);

        campus.at(0).hasMeters = false;
        campus.install();
        assertThat(campus.at(0).flows.values())
                .allMatch(rule -> rule.treatment().metered() == null);
        assertThat(campus.send(EDGE, tcp(STRANGER, 1)).punts).hasSize(1);
    }

    @Test
    void theActivityRuleCountsWhatAStationSends() {
        PlanEntry station =
                campus.planner.entry(EDGE.deviceId(), PlanKey.station(LABEL, NEAR)).get();
        FlowRule activity =
                SimulatedSwitch.PIPELINE.translate(station, campus.at(0)).activity().get(0);

        campus.send(EDGE, tcp(NEAR, 1));
        campus.send(EDGE, Packet.of(MacAddress.BROADCAST, NEAR, Packet.IPV4).tag(0, 10));
        campus.send(port(0, 2), tcp(NEAR, 1).tag(0, 20));
        campus.send(port(3, 1), Packet.of(NEAR, FAR, Packet.ARP));
        assertThat(campus.at(0).hits.count(activity)).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"00", "02", "0E", "0F", "41", "4F"})
    void controlFramesGoToTheControllerFromAnyPortAndVlan(String last) {
        Packet frame = Packet.of(MacAddress.valueOf("01:80:C2:00:00:" + last), NEAR, Packet.IPV4);
        for (ConnectPoint port : List.of(EDGE, towards(0, 1))) {
            assertOnlyPunted(port, frame);
            assertOnlyPunted(port, frame.copy().tag(7, 999));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "02:00:00:00:00:01, FF:FF:FF:FF:FF:FF, 0x0806, 0, true",
        "02:00:00:00:00:01, FF:FF:FF:FF:FF:FF, 0x8035, 0, true",
        "02:00:00:00:00:01, 33:33:00:00:00:01, 0x86DD, 136, true",
        "02:00:00:00:00:01, 33:33:FF:00:00:01, 0x86DD, 135, false",
        "02:00:00:00:00:01, 02:00:00:00:00:02, 0x86DD, 136, false",
        "02:00:00:00:00:01, 02:00:00:00:00:02, 0x0806, 0, false",
        "02:00:00:00:00:01, FF:FF:FF:FF:FF:FF, 0x0800, 0, false",
        "00:00:5E:00:01:07, FF:FF:FF:FF:FF:FF, 0x0806, 0, true",
        "00:00:5E:00:01:FF, 01:00:5E:00:00:12, 0x0800, 0, true",
        "00:00:5E:00:01:FF, 02:00:00:00:00:02, 0x0800, 0, false",
        "00:00:5E:00:02:01, 33:33:00:00:00:12, 0x86DD, 0, true",
        "00:00:5E:00:03:01, 01:00:5E:00:00:12, 0x0800, 0, false",
        "00:00:0C:07:AC:01, 01:00:5E:00:00:02, 0x0800, 0, true",
        "00:00:0C:9F:FF:FF, 01:00:5E:00:00:66, 0x0800, 0, true",
        "00:05:73:A0:0F:FF, 33:33:00:00:00:66, 0x86DD, 0, true",
        "00:07:B4:03:FF:04, 01:00:5E:00:00:66, 0x0800, 0, true"
    })
    void aKnownStationsFrameIsCopiedOnlyIfItMayAnnounceAMove(
            String from, String to, int ethertype, int icmpType, boolean copied) {
        MacAddress source = MacAddress.valueOf(from);
        campus.planner.putStation(LABEL, source, Endpoint.of(EDGE, 10));
        campus.install();
        Packet frame =
                icmpType == 0
                        ? Packet.of(MacAddress.valueOf(to), source, ethertype)
                        : Packet.ip(
                                MacAddress.valueOf(to), source, ethertype, 58, icmpType << 8, 0);
        SimulatedCampus.Walk walk = campus.send(EDGE, frame);

        assertThat(walk.deliveries).hasSize(frame.destination.equals(FAR) ? 1 : 3);
        assertThat(walk.punts)
                .extracting(Punt::reason)
                .isEqualTo(copied ? List.of(Punt.Reason.LEARN) : List.of());
    }

    @Test
    void earlyFramesArePuntedWholeAndMetered() {
        ConnectPoint unplanned = port(0, 7);
        Packet frame = tcp(NEAR, 1).tag(3, 10);
        assertThat(campus.send(unplanned, frame).punts).isEmpty();

        campus.changePort(EDGE, plan -> plan.withOpening(true));
        installWithEarlyFrames();
        for (ConnectPoint port : List.of(unplanned, EDGE)) {
            SimulatedCampus.Walk walk = campus.send(port, frame);
            assertThat(walk.punts)
                    .containsExactly(ImmutablePunt.of(port, Punt.Reason.EARLY, frame.bytes()));
            assertThat(List.of(walk.deliveries, walk.copies)).allMatch(List::isEmpty);
        }
        assertThat(campus.at(0).passedBy).containsExactly("early", "slow/1");
        assertOnlyPunted(EDGE, Packet.of(ControlFrames.BRIDGE_GROUP, NEAR, 60));

        Packet encapsulated =
                campus.send(port(3, 1), Packet.of(NEAR, FAR, Packet.ARP)).copies.get(0).getValue();
        for (Packet never :
                List.of(encapsulated, Packet.of(TestFrame.DESTINATION, NEAR, Packet.ARP))) {
            assertThat(campus.send(unplanned, never).punts).isEmpty();
            assertThat(campus.send(EDGE, never).punts).isEmpty();
        }
    }

    @Test
    void aDisabledPortOnlyCountsAndPassesNothing() {
        campus.changePort(EDGE, plan -> plan.withDisabled(true));
        installWithEarlyFrames();

        assertThat(SimulatedSwitch.PIPELINE.policers(campus.port(EDGE))).isEmpty();
        assertThat(SimulatedSwitch.PIPELINE.translate(campus.port(EDGE), campus.at(0)).flows())
                .hasSize(2);
        for (MacAddress to : List.of(FAR, ControlFrames.BRIDGE_GROUP, ControlFrames.ECHO_REQUEST)) {
            assertThat(campus.at(0).receive(EDGE.port(), Packet.of(to, NEAR, Packet.ARP)))
                    .isEmpty();
        }
    }

    private void installWithEarlyFrames() {
        campus.install();
        List<PlanEntry> plan = new ArrayList<>(campus.entries(EDGE.deviceId()));
        plan.set(0, ImmutableSwitchSettings.copyOf(campus.at(0).settings()).withEarlyFrames(true));
        campus.at(0).install(plan);
    }

    @Test
    void whatMustNeverEnterALabelIsDropped() {
        for (Packet frame :
                List.of(
                        Packet.of(ControlFrames.VRP, NEAR, Packet.ARP),
                        Packet.of(ControlFrames.ALL_RBRIDGES, NEAR, Packet.ARP),
                        Packet.of(FAR, NEAR, ControlFrames.TRILL_ETHERTYPE),
                        Packet.of(FAR, NEAR, ControlFrames.IS_IS_ETHERTYPE),
                        Packet.of(FAR, MacAddress.BROADCAST, Packet.ARP))) {
            assertThat(campus.at(0).receive(EDGE.port(), frame)).as("%s", frame).isEmpty();
        }
    }

    @Test
    void aTrunkPuntsRealTrillAndTakesNoNativeFrame() {
        ConnectPoint trunk = towards(0, 1);
        for (MacAddress to : List.of(mac(trunk), ControlFrames.ALL_RBRIDGES)) {
            assertOnlyPunted(trunk, Packet.of(to, FAR, ControlFrames.TRILL_ETHERTYPE));
        }
        assertThat(campus.at(0).receive(trunk.port(), tcp(STRANGER, 1))).isEmpty();
    }

    @Test
    void onosLinkDiscoveryGetsItsBroadcastAndWeIgnoreIt() {
        Packet bddp = Packet.of(MacAddress.BROADCAST, STRANGER, 0x8942);

        assertThat(campus.at(0).receive(EDGE.port(), bddp))
                .extracting(output -> output.port)
                .containsExactly(PortNumber.CONTROLLER);
        assertThat(campus.send(EDGE, bddp).punts).isEmpty();
        assertThat(campus.at(0).flows.values()).allMatch(rule -> rule.priority() > 40000);
    }

    @Test
    void anEchoIsReflected() {
        ConnectPoint trunk = towards(0, 1);
        Packet echo = Packet.of(ControlFrames.ECHO_REQUEST, FAR, ControlFrames.PROBE_ETHERTYPE);
        SimulatedCampus.Walk walk = campus.send(trunk, echo.tag(7, 5));

        assertThat(walk.receivers()).containsExactly(trunk);
        echo.source = mac(trunk);
        echo.destination = ControlFrames.ALL_IS_IS_RBRIDGES;
        assertThat(walk.delivered().bytes()).isEqualTo(echo.bytes());
    }

    @Test
    void anEncapsulatedFrameOnAnEdgePortGoesNowhere() {
        Packet forged = campus.send(EDGE, tcp(NEAR, 1)).copies.get(0).getValue();
        campus.attach(EDGE, 100, false, Label.vlan(100));
        campus.install();
        SimulatedCampus.Walk walk = campus.send(EDGE, forged);

        assertThat(List.of(walk.deliveries, walk.copies, walk.punts)).allMatch(List::isEmpty);
        forged.tags.remove(1);
        assertOnlyPunted(EDGE, forged);
    }

    @Test
    void igmpAndMldGoToTheControllerOnlyWhileItSnoops() {
        MacAddress group = MacAddress.valueOf("01:00:5E:00:00:16");
        List<Packet> messages =
                new ArrayList<>(List.of(Packet.ip(group, NEAR, Packet.IPV4, 2, 0, 0)));
        IntStream.of(130, 131, 132, 143)
                .forEach(
                        type ->
                                messages.add(
                                        Packet.ip(group, NEAR, Packet.IPV6, 58, type << 8, 0)));
        messages.forEach(message -> assertOnlyPunted(EDGE, message));
        Packet solicitation = Packet.ip(group, NEAR, Packet.IPV6, 58, 135 << 8, 0);
        assertThat(campus.send(EDGE, solicitation).deliveries).hasSize(3);

        campus.planner.configure(ImmutableCampusConfig.builder().snooping(false).build());
        campus.install();
        messages.forEach(message -> assertThat(campus.send(EDGE, message).deliveries).hasSize(3));
    }

    @Test
    void aFloodTooLongForOneMessageIsChained() {
        IntStream.range(1000, 3200).forEach(n -> campus.attach(port(0, n), 30, n % 8 == 0, LABEL));
        campus.install();
        SimulatedCampus.Walk walk =
                campus.send(EDGE, Packet.of(MacAddress.BROADCAST, STRANGER, Packet.ARP).tag(3, 10));

        assertThat(walk.receivers()).doesNotHaveDuplicates().hasSize(2203);
        assertThat(walk.deliveries)
                .filteredOn(delivery -> delivery.getValue().tags.equals(List.of(0x8100601E)))
                .hasSize(2200 * 7 / 8);
        assertThat(walk.punts).hasSize(1);
    }

    @Test
    void theControllersOwnFrameComesBackAndOtherApplicationsFramesDoNot() {
        byte[] frame = tcp(NEAR, 1).bytes();
        ConnectPoint loop = new ConnectPoint(EDGE.deviceId(), PortNumber.CONTROLLER);
        OutboundPacket sent = SimulatedSwitch.PIPELINE.emit(ImmutablePacketOut.of(loop, frame));

        assertThat(sent.treatment().immediate())
                .containsExactly(Instructions.createOutput(loop.port()));
        assertThat(
                        SimulatedSwitch.PIPELINE.receive(
                                new DefaultInboundPacket(loop, null, sent.data())))
                .contains(ImmutablePunt.of(loop, Punt.Reason.HANDLE, frame));
        assertThat(
                        SimulatedSwitch.PIPELINE.receive(
                                new DefaultInboundPacket(
                                        EDGE, null, sent.data(), Optional.of(0x1_0000_1234_5678L))))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"false, 5", "true, 6"})
    void unicastOverThreeSwitchesTakesAtMostSixPassesInUserSpace(boolean tagged, int passes) {
        IntStream.range(0, 4)
                .forEach(
                        index -> campus.prove(index, ImmutableDatapathFeatures.of(Set.of(), true)));
        campus.install();
        campus.send(EDGE, tagged ? tcp(NEAR, 1).tag(0, 10) : tcp(NEAR, 1));

        assertThat(campus.switches.values().stream().mapToInt(each -> each.passes).sum())
                .isEqualTo(passes);
    }

    @Test
    void anEthertypeThatOnlySomeSwitchesEncapsulateIsEgressedByAll() {
        campus.prove(0, ImmutableDatapathFeatures.of(Set.of(0x88B5), true));
        campus.install();

        assertThat(campus.send(EDGE, Packet.of(FAR, NEAR, 0x88B5)).receivers())
                .containsExactly(port(3, 1));
        assertOnlyPunted(port(3, 1), Packet.of(NEAR, FAR, 0x88B5));
    }

    @Test
    void testFramesReachTheControllerAndNoStation() {
        campus.attach(port(1, 1), 1, true, Label.vlan(1));
        campus.attach(port(0, 3), 1, true, Label.vlan(1));
        campus.install();
        byte[] probe = new byte[Probe.LENGTH];
        Nickname own = Nickname.of(0x101);
        ConnectPoint inside = new ConnectPoint(EDGE.deviceId(), PortNumber.CONTROLLER);

        for (int ethertype : List.of(Packet.IPV6, 0x88B5)) {
            Packet back = test(TestFrame.asNative(NEAR, List.of(), ethertype, probe), inside);
            assertThat(back.isEncapsulated()).isTrue();
        }
        assertThat(
                        test(
                                        TestFrame.asTrillData(
                                                NEAR, own, own, TestFrame.RESERVED_VLAN, probe),
                                        inside)
                                .labels)
                .isEmpty();
        test(
                TestFrame.asTrillData(NEAR, own, Nickname.of(0x102), TestFrame.VLAN, probe),
                towards(1, 0));

        Packet forged = Packet.of(TestFrame.DESTINATION, NEAR, Packet.ARP);
        assertThat(campus.at(0).receive(PortNumber.portNumber(3), forged)).isEmpty();
    }

    /** Gives the frame to the first switch's tables, and returns what the controller gets. */
    private Packet test(EthernetFrame frame, ConnectPoint arrival) {
        ConnectPoint tables = new ConnectPoint(EDGE.deviceId(), PortNumber.TABLE);
        ByteBuffer data =
                SimulatedSwitch.PIPELINE
                        .emit(ImmutablePacketOut.of(tables, frame.toBytes()))
                        .data();
        byte[] sent = new byte[data.remaining()];
        data.get(sent);
        SimulatedCampus.Walk walk =
                campus.send(
                        new ConnectPoint(EDGE.deviceId(), PortNumber.CONTROLLER),
                        Packet.parse(sent));
        assertThat(walk.deliveries).isEmpty();
        assertThat(walk.punts).extracting(Punt::port).containsExactly(arrival);
        return Packet.parse(walk.punts.get(0).frame());
    }

    private void assertOnlyPunted(ConnectPoint port, Packet frame) {
        SimulatedCampus.Walk walk = campus.send(port, frame);
        assertThat(walk.punts)
                .containsExactly(ImmutablePunt.of(port, Punt.Reason.HANDLE, frame.bytes()));
        assertThat(walk.deliveries).isEmpty();
        assertThat(walk.copies).isEmpty();
    }

    private static Packet tcp(MacAddress source, int port) {
        return Packet.ip(FAR, source, Packet.IPV4, Packet.TCP, port, 5201);
    }
}
