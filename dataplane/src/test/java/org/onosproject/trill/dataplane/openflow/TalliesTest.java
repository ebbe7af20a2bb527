package org.onosproject.trill.dataplane.openflow;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.packet.DefaultInboundPacket;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.Tally;

/** What the rules' counters say of each frame, against what became of it. */
class TalliesTest {
    private static final ConnectPoint EDGE = SimulatedCampus.port(0, 1);
    private static final MacAddress STATION = MacAddress.valueOf("02:00:00:00:00:01");

    /** Follows the counters of a campus whose rules no longer change. */
    private static final class Counters {
        final Map<SimulatedSwitch, Map<FlowRule, Tally>> tallies = new LinkedHashMap<>();

        Counters(SimulatedCampus campus) {
            for (SimulatedSwitch each : campus.switches.values()) {
                tallies.put(each, new HashMap<>());
                for (PlanEntry entry : campus.entries(each.device())) {
                    tallies.get(each)
                            .putAll(SimulatedSwitch.PIPELINE.translate(entry, each).tallies());
                }
            }
        }

        /** One for each frame that a counter has seen since the last call. */
        List<Tally> take() {
            List<Tally> counted = new ArrayList<>();
            tallies.forEach(
                    (each, ofRules) -> {
                        each.hits.stream()
                                .map(ofRules::get)
                                .filter(Objects::nonNull)
                                .forEach(counted::add);
                        each.hits.clear();
                    });
            return counted;
        }
    }

    @Test
    void eachFrameIsAdmittedOrRefusedOnceAndEachDeliveryCountsForItsLabel() {
        int deliveries = 0;
        for (int seed = 0; seed < 15; seed++) {
            RandomCampus scene = new RandomCampus(seed, seed, Profile.DRAFT);
            Counters counters = new Counters(scene.campus);
            for (int i = 0; i < 150; i++) {
                deliveries += check(scene, counters, "seed " + seed + ", frame " + i);
            }
        }
        assertThat(deliveries).isGreaterThan(400);
    }

    private static int check(RandomCampus scene, Counters counters, String what) {
        ConnectPoint port = scene.anyEdge();
        Packet frame = scene.anyFrame();
        int delivered = scene.campus.send(port, frame).deliveries.size();
        List<Tally> counted = counters.take();
        Attachment sender = scene.attachment(port, frame).orElse(null);
        if (sender == null
                || !RandomCampus.isOpen(sender)
                || !sender.config().allows(frame.source)) {
            assertThat(counted)
                    .as(what)
                    .singleElement()
                    .matches(tally -> tally.label() == null && port.port().equals(tally.port()));
            return 0;
        }
        assertThat(counted)
                .as(what)
                .filteredOn(tally -> tally.kind() == Tally.Kind.IN)
                .containsExactly(Tally.in(port.port(), sender.endpoint().vlan(), sender.label()));
        assertThat(counted)
                .as(what)
                .allMatch(tally -> tally.label() == null || tally.label().equals(sender.label()));
        int out =
                counted.stream()
                        .filter(tally -> tally.kind() == Tally.Kind.OUT)
                        .mapToInt(Tally::copies)
                        .sum();
        // A switch does not tell that it has kept a frame from the port that it came in on.
        int kept = isAlsoForItsOwnPort(scene, port, sender.label(), frame) ? 1 : 0;
        assertThat(out).as(what).isBetween(delivered, delivered + kept);
        return delivered;
    }

    private static boolean isAlsoForItsOwnPort(
            RandomCampus scene, ConnectPoint port, Label label, Packet frame) {
        List<PlanEntry> plan = scene.campus.entries(port.deviceId());
        Stream<EgressPort> ofStation =
                plan.stream()
                        .filter(
                                entry ->
                                        entry.key()
                                                .equals(PlanKey.station(label, frame.destination)))
                        .flatMap(entry -> ((Station) entry).egressPort().stream());
        Stream<EgressPort> ofGroup =
                plan.stream()
                        .filter(
                                entry ->
                                        entry.key()
                                                .equals(
                                                        PlanKey.flood(
                                                                label,
                                                                Optional.of(frame.destination))))
                        .flatMap(entry -> ((Flood) entry).egressPortsWith(member -> true).stream());
        return Stream.concat(ofStation, ofGroup)
                .anyMatch(egress -> egress.port().equals(port.port()));
    }

    private static SimulatedCampus onePort() {
        SimulatedCampus campus = new SimulatedCampus();
        campus.addSwitch(1, false);
        campus.attach(EDGE, 10, false, Label.vlan(10));
        campus.install();
        return campus;
    }

    private static Packet arp() {
        return Packet.of(MacAddress.BROADCAST, STATION, Packet.ARP);
    }

    @Test
    void aSampleGivesItsVlanAndNothingToLearnOrToForward() {
        SimulatedSwitch device = onePort().at(0);
        SimulatedSwitch.Output sample =
                Iterables.getOnlyElement(device.receive(EDGE.port(), arp().tag(5, 11)));
        InboundPacket packet =
                new DefaultInboundPacket(
                        EDGE,
                        null,
                        ByteBuffer.wrap(sample.packet.bytes()),
                        Optional.of(sample.cookie));
        assertThat(sample.port).isEqualTo(PortNumber.CONTROLLER);
        assertThat(sample.packet.source).isEqualTo(MacAddress.BROADCAST);
        assertThat(device.passedBy).containsExactly("sample/1");
        assertThat(SimulatedSwitch.PIPELINE.sample(packet)).contains(Endpoint.of(EDGE, 11));
        assertThat(SimulatedSwitch.PIPELINE.receive(packet)).isEmpty();
    }

    @Test
    void framesPastTheMeterOrWithoutOneAreCountedAndReachNobody() {
        for (boolean hasMeters : List.of(true, false)) {
            SimulatedCampus campus = onePort();
            campus.at(0).hasMeters = hasMeters;
            campus.at(0).exhaustedMeters.add("sample/1");
            campus.install();
            assertThat(campus.at(0).receive(EDGE.port(), arp().tag(0, 11))).isEmpty();
            assertThat(campus.at(0).receive(EDGE.port(), arp())).isEmpty();
            assertThat(new Counters(campus).take())
                    .containsExactlyInAnyOrder(
                            Tally.refused(EDGE.port(), Tally.SAMPLED_VLAN),
                            Tally.refused(EDGE.port(), VlanSet.NO_VLAN));
        }
    }

    @Test
    void aTrunkAndADisabledPortCountNativeFrames() {
        SimulatedCampus campus = onePort();
        campus.addSwitch(2, false);
        campus.connect(0, 1, false);
        campus.changePort(EDGE, plan -> plan.withDisabled(true));
        campus.install();
        PortNumber trunk = SimulatedCampus.towards(0, 1).port();
        assertThat(campus.at(0).receive(trunk, arp())).isEmpty();
        assertThat(campus.at(0).receive(EDGE.port(), arp().tag(0, 10))).isEmpty();
        assertThat(new Counters(campus).take())
                .containsExactlyInAnyOrder(
                        Tally.dropped(trunk, VlanSet.NO_VLAN, DropReason.NATIVE_ON_TRUNK),
                        Tally.dropped(EDGE.port(), VlanSet.NO_VLAN, DropReason.PORT_DISABLED));
    }
}
