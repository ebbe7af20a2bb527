package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.core.packet.ImmutableOamFrame;
import org.onosproject.trill.core.packet.ImmutableTag;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.Punt;

/** OAM frames beside stations' frames, in the rules of random campuses. */
class OamRulesTest {
    private static final int CAMPUSES = 12;

    private static Packet oam(Packet like, Attachment sender) {
        int priority = like.tags.isEmpty() ? 0 : like.priority(0);
        return Packet.parse(
                ImmutableOamFrame.builder()
                        .destination(like.destination)
                        .sourceBits(Math.floorMod(like.source.toLong(), OamFrame.SOURCES))
                        .tags(
                                like.tags.isEmpty()
                                        ? List.of()
                                        : List.of(
                                                ImmutableTag.of(
                                                        priority, false, sender.endpoint().vlan())))
                        .tcp(like.protocol() == Packet.TCP)
                        .sourcePort(like.transportWord(0))
                        .destinationPort(like.transportWord(1))
                        .size(PingRequest.MIN_SIZE)
                        .build()
                        .with(new byte[OamFrame.TOKEN_LENGTH])
                        .toBytes());
    }

    private static SimulatedCampus.Walk inject(
            SimulatedCampus campus, ConnectPoint port, Packet frame) {
        return campus.send(
                ImmutablePacketOut.of(
                                new ConnectPoint(port.deviceId(), PortNumber.TABLE), frame.bytes())
                        .withInPort(port.port()));
    }

    private static List<ConnectPoint> reports(SimulatedCampus.Walk walk, Punt.Reason reason) {
        return walk.punts.stream()
                .filter(punt -> punt.reason() == reason)
                .map(Punt::port)
                .collect(toImmutableList());
    }

    /**
     * Gives each TCP or UDP frame of a known station that its gate passes to the check, and returns
     * how many there were.
     */
    private static int forEachFlow(RandomCampus scene, Check check) {
        Random random = new Random(1);
        int checked = 0;
        for (int i = 0; i < 300; i++) {
            ConnectPoint port = scene.anyEdge();
            Packet any = scene.anyFrame();
            Packet frame =
                    Packet.ip(
                            any.destination,
                            any.source,
                            Packet.IPV4,
                            random.nextBoolean() ? Packet.TCP : Packet.UDP,
                            random.nextInt(65536),
                            random.nextInt(65536));
            frame.tags.addAll(any.tags);
            Attachment sender =
                    scene.attachment(port, frame).filter(RandomCampus::isOpen).orElse(null);
            if (sender != null
                    && frame.tags.size() < 2
                    && sender.config().allows(frame.source)
                    && scene.isKnown(sender, frame)) {
                check.accept(port, frame, oam(frame, sender));
                checked++;
            }
        }
        return checked;
    }

    private interface Check {
        void accept(ConnectPoint port, Packet real, Packet oam);
    }

    @ParameterizedTest
    @EnumSource(Profile.class)
    void itTakesTheTrunksOfItsFlowAndIsReportedInPlaceOfBeingDelivered(Profile profile) {
        int checked = 0;
        for (int seed = 0; seed < CAMPUSES; seed++) {
            RandomCampus scene = new RandomCampus(seed, seed, profile);
            checked +=
                    forEachFlow(
                            scene,
                            (port, real, oam) -> {
                                SimulatedCampus.Walk expected = scene.campus.send(port, real);
                                SimulatedCampus.Walk walk = inject(scene.campus, port, oam);

                                assertThat(walk.deliveries).isEmpty();
                                assertThat(walk.trunks()).isEqualTo(expected.trunks());
                                assertThat(reports(walk, Punt.Reason.OAM_HOP))
                                        .containsExactlyInAnyOrderElementsOf(
                                                Lists.transform(
                                                        walk.trunks(), scene.campus.cables::get));
                                assertThat(reports(walk, Punt.Reason.OAM_ANSWER))
                                        .map(ConnectPoint::deviceId)
                                        .doesNotHaveDuplicates()
                                        .containsAll(
                                                Lists.transform(
                                                        expected.receivers(),
                                                        ConnectPoint::deviceId));
                            });
        }
        assertThat(checked).isGreaterThan(100);
    }

    @Test
    void aStationCannotSendOne() {
        RandomCampus scene = new RandomCampus(1, 1, Profile.DRAFT);

        int checked =
                forEachFlow(
                        scene,
                        (port, real, oam) -> {
                            SimulatedCampus.Walk walk = scene.campus.send(port, oam);
                            assertThat(List.of(walk.punts, walk.copies, walk.deliveries))
                                    .allMatch(List::isEmpty);
                        });

        assertThat(checked).isPositive();
    }

    @Test
    void noStationGetsOneWhileASwitchLacksSomeOfItsRules() {
        int checked = 0;
        for (int seed = 0; seed < CAMPUSES; seed++) {
            RandomCampus scene = new RandomCampus(seed, seed, Profile.DRAFT);
            SimulatedSwitch lacking = scene.campus.at(seed % scene.campus.switches.size());
            List<FlowRule> rules = new ArrayList<>(lacking.flows.values());
            assertThat(
                            rules.removeIf(
                                    rule ->
                                            rule.tableId() == Table.DELIVER.id()
                                                    && rule.priority()
                                                            == FlowPriority.HIGHEST.value()))
                    .isTrue();
            lacking.keep(lacking.withNeeded(rules));

            checked +=
                    forEachFlow(
                            scene,
                            (port, real, oam) ->
                                    assertThat(inject(scene.campus, port, oam).deliveries)
                                            .isEmpty());
        }
        assertThat(checked).isGreaterThan(100);
    }
}
