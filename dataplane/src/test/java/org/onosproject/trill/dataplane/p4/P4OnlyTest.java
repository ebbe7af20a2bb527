package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.mac;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.port;
import static org.onosproject.trill.dataplane.openflow.SimulatedCampus.towards;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.Probe;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.ImmutableAttachment;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.ImmutableReversePath;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.ImmutableTree;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.plan.Tree;
import org.onosproject.trill.dataplane.openflow.Packet;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus.Walk;
import org.onosproject.trill.dataplane.openflow.TrillFrame;
import org.onosproject.trill.dataplane.p4.bmv2.SimpleSwitch;

/**
 * What a P4 switch does and the rules of an OpenFlow switch do not, on three switches in a line.
 */
class P4OnlyTest {
    private static final Label LABEL = Label.fine(100, 7);
    private static final MacAddress NEAR = MacAddress.valueOf("02:00:00:00:00:01");
    private static final MacAddress FAR = MacAddress.valueOf("02:00:00:00:00:02");
    private static final ConnectPoint EDGE = port(0, 1);
    private static final ImmutableList<Tree> TREES =
            IntStream.of(1, 2, 3)
                    .mapToObj(root -> ImmutableTree.of(1, Nickname.of(root)))
                    .collect(toImmutableList());
    private static final int CONGESTED = 32;
    private static final int CE = 3;

    private final SimulatedCampus planned = new SimulatedCampus();
    private P4Campus campus;

    private void build(Profile profile) {
        planned.planner.configure(
                ImmutableCampusConfig.builder().profile(profile).serialUnicast(0).build());
        IntStream.of(1, 2, 3).forEach(nickname -> planned.addSwitch(nickname, false));
        planned.connect(0, 1, false);
        planned.connect(1, 2, false);
        Endpoint near = Endpoint.of(EDGE, 10);
        planned.attach(
                ImmutableAttachment.of(near, LABEL, true, Map.of(5, 2), Attachment.Gate.OPEN));
        planned.planner.putStation(LABEL, NEAR, near);
        planned.planner.putStation(LABEL, FAR, planned.attach(port(2, 1), 20, false, LABEL));
        planned.install();
        campus = new P4Campus(planned).install();
    }

    private static Packet udp(int ecn) {
        Packet frame = Packet.ip(FAR, NEAR, Packet.IPV4, Packet.UDP, 1, 2);
        frame.payload[1] = (byte) ecn;
        ByteBuffer header = ByteBuffer.wrap(frame.payload);
        int sum = IntStream.range(0, 10).map(word -> header.getChar(2 * word)).sum();
        header.putChar(10, (char) ~((sum & 0xFFFF) + (sum >> 16)));
        return frame;
    }

    private static List<Integer> optionsOn(Walk walk, int trunk) {
        return TrillFrame.read(walk.copies.get(trunk).getValue(), TREES).options;
    }

    /** RFC 9600 section 3.2: bit 26, and bit 1, which says that there is a critical option. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aCongestedTransitSwitchSetsCceAndTheEgressMarksOrDrops(int ecn) {
        build(Profile.RFC);
        campus.at(1).bmv2.queueDepth = CONGESTED - 1;
        Walk calm = campus.send(EDGE, udp(ecn));
        assertThat(optionsOn(calm, 1)).containsExactly(ecn << 18);
        assertThat(calm.delivered().payload).isEqualTo(udp(ecn).payload);

        campus.at(1).bmv2.queueDepth = CONGESTED;
        Walk walk = campus.send(EDGE, udp(ecn));

        assertThat(optionsOn(walk, 0)).containsExactly(ecn << 18);
        assertThat(optionsOn(walk, 1)).containsExactly(0x4000_0020 | ecn << 18);
        if (ecn == 0) {
            assertThat(walk.deliveries).isEmpty();
            assertThat(campus.at(2).drops()).containsExactly("congestion");
        } else {
            assertThat(walk.delivered().payload).isEqualTo(udp(CE).payload);
        }
    }

    @Test
    void theDraftMarksOnlyAPacketThatIsCapable() {
        build(Profile.DRAFT);
        campus.at(1).bmv2.queueDepth = CONGESTED;

        Walk capable = campus.send(EDGE, udp(2));

        assertThat(optionsOn(capable, 1)).containsExactly(CE << 22);
        assertThat(capable.delivered().payload).isEqualTo(udp(CE).payload);
        assertThat(campus.send(EDGE, udp(0)).delivered().payload).isEqualTo(udp(0).payload);
    }

    /**
     * The port maps priority 5 to 2, and IEEE 802.1Q ranks priority 1 below 0. Queue 7 is for
     * control frames.
     */
    @ParameterizedTest
    @CsvSource({"0, 1", "1, 0", "2, 2", "3, 3", "4, 4", "5, 2", "6, 5", "7, 6"})
    void withEightQueuesAFrameWaitsInThatOfItsFirstTagOnEachTrunk(int priority, int queue) {
        build(Profile.RFC);
        for (P4Switch each : campus.switches.values()) {
            each.bmv2.queues = 8;
            assertThat(each.send(loop(each))).hasSize(1);
        }
        for (MacAddress to : List.of(FAR, MacAddress.BROADCAST)) {
            byte[] frame = Packet.of(to, NEAR, Packet.IPV4).tag(priority, 10).bytes();

            SimpleSwitch.Output ingressed = only(campus.at(0).receive(EDGE.port(), frame));
            SimpleSwitch.Output inTransit =
                    only(campus.at(1).receive(towards(1, 0).port(), ingressed.frame));

            assertThat(List.of(ingressed.queue, inTransit.queue)).containsOnly(queue);
        }
    }

    @Test
    void hellosAndEchoesTakeTheHighestQueue() {
        build(Profile.RFC);
        P4Switch first = campus.at(0);
        first.bmv2.queues = 8;
        first.send(loop(first));
        byte[] hello =
                Packet.of(ControlFrames.ALL_IS_IS_RBRIDGES, FAR, ControlFrames.IS_IS_ETHERTYPE)
                        .bytes();
        byte[] echo =
                Packet.of(ControlFrames.ECHO_REQUEST, FAR, ControlFrames.PROBE_ETHERTYPE).bytes();
        ConnectPoint trunk = towards(0, 1);

        assertThat(only(first.send(ImmutablePacketOut.of(trunk, hello))).queue).isEqualTo(7);
        assertThat(only(first.receive(trunk.port(), hello)).queue).isEqualTo(7);
        assertThat(only(first.receive(trunk.port(), echo)).queue).isEqualTo(7);
    }

    @Test
    void aSwitchWithOneQueueLosesItsFirstLoopAndNoOtherFrame() {
        build(Profile.RFC);
        assertThat(campus.send(EDGE, udp(0).tag(7, 10)).deliveries).hasSize(1);

        for (P4Switch each : campus.switches.values()) {
            assertThat(each.send(loop(each))).isEmpty();
            assertThat(each.send(loop(each))).hasSize(1);
        }

        assertThat(campus.send(EDGE, udp(0).tag(7, 10)).deliveries).hasSize(1);
    }

    /** RFC 7780 section 3.6. */
    @Test
    void onALanOnlyTheNeighbourOnTheReversePathMaySendAFlood() {
        build(Profile.RFC);
        ConnectPoint lan = towards(1, 0);
        MacAddress expected = mac(towards(0, 1));
        MacAddress other = MacAddress.valueOf("06:00:00:00:99:99");
        Packet flood =
                campus.send(EDGE, Packet.of(MacAddress.BROADCAST, NEAR, Packet.IPV4))
                        .copies
                        .get(0)
                        .getValue();
        Packet unicast = campus.send(EDGE, udp(0)).copies.get(0).getValue();
        planned.changePort(lan, plan -> plan.withNeighbours(expected, other));
        planned.install();
        List<PlanEntry> plan = new ArrayList<>(planned.entries(lan.deviceId()));
        plan.replaceAll(
                entry ->
                        entry instanceof ReversePath
                                        && ((ReversePath) entry).port().equals(lan.port())
                                ? ImmutableReversePath.copyOf((ReversePath) entry)
                                        .withSender(expected)
                                : entry);
        campus.at(1).install(plan);

        assertThat(campus.send(lan, flood).deliveries).hasSize(1);
        flood.source = other;
        unicast.source = other;
        assertThat(campus.send(lan, flood).copies).isEmpty();
        assertThat(campus.send(lan, unicast).deliveries).hasSize(1);
        assertThat(campus.at(1).drops()).containsExactly("reverse_path");
    }

    @Test
    void aPortCountsAllThatItReceivesAndOnlyTheCopiesThatLeave() {
        build(Profile.RFC);
        SimpleSwitch first = campus.at(0).bmv2;
        int edge = (int) EDGE.port().toLong();
        ConnectPoint trunk = towards(0, 1);

        campus.send(EDGE, Packet.of(MacAddress.BROADCAST, NEAR, Packet.IPV4));
        campus.send(EDGE, udp(0).tag(0, 99));
        campus.at(0).send(ImmutablePacketOut.of(trunk, udp(0).bytes()));

        assertThat(first.counted("received", edge)).isEqualTo(2);
        assertThat(first.counted("sent", edge)).isZero();
        assertThat(first.counted("received", (int) trunk.port().toLong())).isZero();
        assertThat(first.counted("sent", (int) trunk.port().toLong())).isEqualTo(2);
    }

    /** A wire adapter would give a flood with a Flow ID to the slow path. */
    @Test
    void onlyUnicastGetsAFlowId() {
        build(Profile.DRAFT);
        List<PlanEntry> plan = new ArrayList<>(planned.entries(EDGE.deviceId()));
        plan.set(0, ImmutableSwitchSettings.copyOf((SwitchSettings) plan.get(0)).withFlowId(true));
        campus.at(0).install(plan);

        assertThat(optionsOn(campus.send(EDGE, udp(0)), 0)).hasSize(3);
        assertThat(
                        optionsOn(
                                campus.send(
                                        EDGE, Packet.of(MacAddress.BROADCAST, NEAR, Packet.IPV4)),
                                0))
                .hasSizeLessThan(2);
    }

    @Test
    void aControllerThatHasBeenSilentForASecondGetsOnlyWhatFitsItsConnection() {
        build(Profile.RFC);
        P4Switch first = campus.at(0);
        Packet unknown = Packet.of(FAR, MacAddress.valueOf("02:00:00:00:00:09"), Packet.IPV4);
        unknown.payload = Arrays.copyOf(unknown.payload, 1500);
        campus.interval = 1000;
        first.send(loop(first));
        for (int frame = 0; frame < 60; frame++) {
            assertThat(campus.send(EDGE, unknown).punts).hasSize(1);
        }

        first.bmv2.micros += 1_000_001;
        Walk unheard = campus.send(EDGE, unknown);
        assertThat(unheard.deliveries).hasSize(1);
        assertThat(unheard.punts).isEmpty();
        assertThat(first.drops()).containsExactly("no_controller");

        // With little to report, a long silence does no harm.
        first.send(loop(first));
        first.bmv2.micros += 60_000_000;
        assertThat(campus.send(EDGE, unknown).punts).hasSize(1);
    }

    @Test
    void aFrameThatArrivesWithNoHopsLeftIsDropped() {
        build(Profile.RFC);
        TrillFrame frame = new TrillFrame(Nickname.of(3), Nickname.of(1), LABEL, udp(0));
        ConnectPoint trunk = towards(1, 0);
        Supplier<Walk> send =
                () ->
                        campus.send(
                                trunk, frame.asTrill(Profile.RFC, mac(towards(0, 1)), mac(trunk)));

        frame.hopCount = 2;
        assertThat(send.get().deliveries).hasSize(1);
        frame.hopCount = 1;
        assertThat(send.get().deliveries).isEmpty();
        assertThat(campus.at(2).drops()).containsExactly("hop_count");
    }

    @Test
    void eightTagsAreCarriedAndNineGoToTheController() {
        build(Profile.RFC);
        Packet frame = udp(0);
        IntStream.range(0, 8).forEach(tag -> frame.tag(3, 10 + tag));
        assertThat(campus.send(EDGE, frame).delivered().bytes())
                .isEqualTo(udp(0).tag(3, 20).bytes());

        Walk walk = campus.send(EDGE, frame.tag(3, 18));

        assertThat(walk.copies).isEmpty();
        assertThat(walk.punts)
                .containsExactly(ImmutablePunt.of(EDGE, Punt.Reason.HANDLE, frame.bytes()));
    }

    @ParameterizedTest
    @EnumSource(Profile.class)
    void aTestFrameThatStaysInTheSwitchReturnsInItsOtherForm(Profile profile) {
        build(profile);
        byte[] probe = new byte[Probe.LENGTH];
        Arrays.fill(probe, (byte) 7);
        Nickname own = Nickname.of(1);
        Packet plain =
                Packet.parse(TestFrame.asNative(NEAR, List.of(), Packet.IPV4, probe).toBytes());

        Packet encapsulated = returned(plain.bytes());
        Packet decapsulated =
                returned(
                        TestFrame.asTrillData(NEAR, own, own, TestFrame.RESERVED_VLAN, probe)
                                .toBytes());

        assertThat(encapsulated.ethertype).isEqualTo(TrillFrame.ETHERTYPE);
        assertThat(ByteBuffer.wrap(encapsulated.payload).getInt(2))
                .as("the nicknames")
                .isEqualTo(0x0001_0001);
        assertThat(encapsulated.payload)
                .endsWith(plain.copy().tag(0, TestFrame.RESERVED_VLAN).bytes());
        decapsulated.tags.clear();
        assertThat(decapsulated.bytes()).isEqualTo(plain.bytes());
    }

    private Packet returned(byte[] frame) {
        Walk walk =
                campus.send(
                        ImmutablePacketOut.of(
                                new ConnectPoint(EDGE.deviceId(), PortNumber.TABLE), frame));
        assertThat(List.of(walk.deliveries, walk.copies)).allMatch(List::isEmpty);
        Punt punt = only(walk.punts);
        assertThat(punt.port().port()).isEqualTo(PortNumber.CONTROLLER);
        assertThat(punt.reason()).isEqualTo(Punt.Reason.HANDLE);
        return Packet.parse(punt.frame());
    }

    private static PacketOut loop(P4Switch through) {
        return ImmutablePacketOut.of(
                new ConnectPoint(through.device(), PortNumber.CONTROLLER),
                Packet.of(ControlFrames.NEAREST_BRIDGE, NEAR, ControlFrames.PROBE_ETHERTYPE)
                        .bytes());
    }

    private static <T> T only(List<T> list) {
        return Iterables.getOnlyElement(list);
    }
}
