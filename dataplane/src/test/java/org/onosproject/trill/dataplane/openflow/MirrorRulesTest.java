package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.MirrorSource.Direction;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.plan.ImmutableMirror;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.Mirror;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus.Walk;

class MirrorRulesTest {
    private static final PortNumber TARGET = PortNumber.portNumber(900);
    private static final List<PortNumber> TARGETS =
            List.of(TARGET, PortNumber.portNumber(901), PortNumber.CONTROLLER);
    private static final MacAddress STATION = MacAddress.valueOf("02:00:00:00:00:01");
    private static final ConnectPoint EDGE = SimulatedCampus.port(0, 1);
    private static final ConnectPoint TRUNK = SimulatedCampus.towards(0, 1);

    static IntStream seeds() {
        return IntStream.range(0, 16);
    }

    /** The campuses have bonds, hybrid ports, shut gates, bindings and exhausted storm limits. */
    @ParameterizedTest
    @MethodSource("seeds")
    void eachTargetGetsJustWhatItsLinksCarryAndNothingElseChanges(int seed) {
        SimulatedCampus plain = new RandomCampus(seed, seed, Profile.RFC).campus;
        RandomCampus random = new RandomCampus(seed, seed, Profile.RFC);
        Random choices = new Random(seed);
        ImmutableSetMultimap<DeviceId, Mirror> mirrors = anyMirrors(random, choices);
        install(random.campus, mirrors);
        if (seed % 2 == 0) {
            // The fast-failover groups then use their later buckets.
            ConnectPoint down = pick(List.copyOf(plain.cables.keySet()), choices);
            Stream.of(plain, random.campus)
                    .forEach(each -> each.switches.get(down.deviceId()).portsDown.add(down.port()));
        }
        int copies = 0;

        for (int i = 0; i < 150; i++) {
            ConnectPoint from = random.anyEdge();
            Packet frame = random.anyFrame();
            Walk before = plain.send(from, frame);
            Walk after = random.campus.send(from, frame);

            assertThat(forwarded(after)).isEqualTo(forwarded(before));
            List<String> expected = expected(plain, mirrors, Map.entry(from, frame), before);
            List<String> copied = copied(after);
            // A switch also copies what it outputs to a port that is down.
            if (seed % 2 == 0) {
                expected.forEach(copy -> assertThat(copied.remove(copy)).as(copy).isTrue());
            } else {
                assertThat(copied).containsExactlyInAnyOrderElementsOf(expected);
            }
            copies += expected.size();
        }
        assertThat(copies).isPositive();
    }

    @Test
    void anyPartOfTheRulesThatTheInstallerAllowsKeepsCopiesFromPassingForFrames() {
        SimulatedSwitch first = capturingPair().at(0);
        List<FlowRule> all = new ArrayList<>(first.flows.values());
        Random random = new Random(1);
        int copies = 0;

        for (int i = 0; i < 300; i++) {
            Collections.shuffle(all, random);
            first.keep(first.withNeeded(all.subList(0, all.size() * 9 / 10)));

            // The interpreter throws if a copy meets another rule, or gets a fourth label.
            for (Packet frame : List.of(broadcast(), labelled())) {
                List<PortNumber> ports =
                        Lists.transform(first.receive(EDGE.port(), frame), output -> output.port);
                assertThat(Collections.frequency(ports, TRUNK.port())).isLessThan(2);
                copies += Collections.frequency(ports, TARGET);
            }
        }
        assertThat(copies).isPositive();
    }

    @Test
    void aNewMasterTellsFromTheRulesAloneWhatKeepsCopiesFromHarm() {
        SimulatedSwitch first = capturingPair().at(0);

        ListMultimap<FlowRule, FlowRule> found =
                SimulatedSwitch.PIPELINE.needsAmong(List.copyOf(first.flows.values()));

        assertThat(first.needs.entries())
                .filteredOn(
                        need ->
                                Range.closedOpen(MirrorRules.UNWANTED, MirrorRules.NOT_SENT)
                                        .contains(need.getValue().priority()))
                .isNotEmpty()
                .allMatch(need -> found.containsEntry(need.getKey(), need.getValue()));
    }

    @Test
    void anExhaustedMeterDropsOnlyTheCapturedCopies() {
        SimulatedCampus campus = capturingPair();
        Packet frame = broadcast();
        assertThat(campus.send(EDGE, frame).punts)
                .filteredOn(punt -> punt.reason() == Punt.Reason.CAPTURE)
                .hasSize(1);

        campus.at(0).exhaustedMeters.add("capture");
        Walk walk = campus.send(EDGE, frame);

        assertThat(walk.punts).map(Punt::reason).containsExactly(Punt.Reason.LEARN);
        assertThat(walk.receivers()).contains(SimulatedCampus.port(1, 1), target());
    }

    @Test
    void aSwitchWithoutMetersGivesTheControllerNoCopies() {
        SimulatedCampus campus = capturingPair();
        campus.at(0).hasMeters = false;
        campus.install();

        assertThat(campus.send(EDGE, broadcast()).punts)
                .map(Punt::reason)
                .containsExactly(Punt.Reason.LEARN);
    }

    @Test
    void theFramesOfAPingAreNotCopied() {
        Packet ping = broadcast();
        ping.source = OamFrame.FIRST_SOURCE;

        assertThat(copied(capturingPair().send(EDGE, ping))).isEmpty();
    }

    /** The controller's own marked frames, such as those of a ping, must not pass for copies. */
    @Test
    void noOtherRuleUsesTheMarkOfACopy() {
        List<Criterion> ofCopies = new ArrayList<>();
        List<Criterion> others = new ArrayList<>();
        for (FlowRule rule : capturingPair().at(0).flows.values()) {
            boolean forCopies = rule.tableId() == 0 && rule.priority() >= MirrorRules.UNWANTED;
            (forCopies ? ofCopies : others)
                    .add(rule.selector().getCriterion(Criterion.Type.TUNNEL_ID));
        }

        assertThat(ofCopies).isNotEmpty().doesNotContainAnyElementsOf(others);
    }

    @Test
    void aDisabledPortIsMirroredToo() {
        SimulatedCampus campus = capturingPair();
        ConnectPoint disabled = SimulatedCampus.port(0, 7);
        campus.planner.putPort(
                disabled.deviceId(),
                ImmutablePortPlan.copyOf(campus.port(EDGE))
                        .withPort(disabled.port())
                        .withDisabled(true));
        install(campus, ImmutableSetMultimap.of(EDGE.deviceId(), whole(disabled, TARGET)));

        assertThat(campus.send(disabled, broadcast()).receivers()).containsExactly(target());
        assertThat(campus.send(target(), broadcast()).receivers()).isEmpty();
    }

    private static SimulatedCampus capturingPair() {
        SimulatedCampus campus = new SimulatedCampus();
        campus.addSwitch(1, false);
        campus.addSwitch(2, false);
        campus.connect(0, 1, false);
        campus.attach(EDGE, 10, true, Label.fine(100, 1));
        campus.attach(SimulatedCampus.port(1, 1), 10, true, Label.fine(100, 1));
        install(
                campus,
                ImmutableSetMultimap.<DeviceId, Mirror>builder()
                        .putAll(
                                EDGE.deviceId(),
                                whole(EDGE, PortNumber.CONTROLLER),
                                whole(EDGE, TARGET),
                                whole(TRUNK, TARGET))
                        .build());
        return campus;
    }

    private static ConnectPoint target() {
        return new ConnectPoint(EDGE.deviceId(), TARGET);
    }

    private static Mirror whole(ConnectPoint port, PortNumber target) {
        return ImmutableMirror.of(port.port(), VlanSet.NO_VLAN, false, Direction.BOTH, target);
    }

    private static Packet broadcast() {
        return Packet.of(MacAddress.BROADCAST, STATION, Packet.ARP);
    }

    private static Packet labelled() {
        Packet frame = Packet.of(MacAddress.BROADCAST, STATION, Packet.MPLS);
        frame.labels.addAll(List.of(0x20040, 0x21040, 0x22140));
        return frame;
    }

    private static void install(
            SimulatedCampus campus, ImmutableSetMultimap<DeviceId, Mirror> mirrors) {
        campus.planner.setMirrors(mirrors);
        campus.install();
    }

    private static ImmutableSetMultimap<DeviceId, Mirror> anyMirrors(
            RandomCampus campus, Random random) {
        List<ConnectPoint> ports = new ArrayList<>(campus.edges);
        ports.addAll(campus.campus.cables.keySet());
        ImmutableSetMultimap.Builder<DeviceId, Mirror> mirrors = ImmutableSetMultimap.builder();
        for (int i = 0; i < ports.size(); i++) {
            ConnectPoint port = pick(ports, random);
            boolean trunk = campus.campus.cables.containsKey(port);
            int vlan = trunk ? VlanSet.NO_VLAN : pick(List.of(0, 0, 1, 10, 100), random);
            mirrors.put(
                    port.deviceId(),
                    ImmutableMirror.of(
                            port.port(),
                            vlan,
                            vlan != VlanSet.NO_VLAN && random.nextBoolean(),
                            pick(List.of(Direction.values()), random),
                            pick(TARGETS, random)));
        }
        return mirrors.build();
    }

    private static <T> T pick(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** The copies that follow from what a campus without mirrors did with a frame. */
    private static List<String> expected(
            SimulatedCampus campus,
            ImmutableSetMultimap<DeviceId, Mirror> mirrors,
            Map.Entry<ConnectPoint, Packet> sent,
            Walk walk) {
        List<String> copies = new ArrayList<>(copiesOf(mirrors, sent, Direction.IN));
        for (Map.Entry<ConnectPoint, Packet> onTrunk : walk.copies) {
            ConnectPoint far = campus.cables.get(onTrunk.getKey());
            copies.addAll(copiesOf(mirrors, onTrunk, Direction.OUT));
            copies.addAll(copiesOf(mirrors, Map.entry(far, onTrunk.getValue()), Direction.IN));
        }
        walk.deliveries.forEach(out -> copies.addAll(copiesOf(mirrors, out, Direction.OUT)));
        return copies;
    }

    private static Set<String> copiesOf(
            ImmutableSetMultimap<DeviceId, Mirror> mirrors,
            Map.Entry<ConnectPoint, Packet> onLink,
            Direction way) {
        ConnectPoint port = onLink.getKey();
        Packet frame = onLink.getValue();
        int vlan = frame.tags.isEmpty() ? 0 : frame.vlan(0);
        Set<String> copies = new HashSet<>();
        for (Mirror mirror : mirrors.get(port.deviceId())) {
            if (mirror.port().equals(port.port())
                    && mirror.copies(way)
                    && mirror.copiesVlan(vlan)) {
                copies.add(text(new ConnectPoint(port.deviceId(), mirror.target()), frame));
            }
        }
        return copies;
    }

    private static List<String> copied(Walk walk) {
        List<String> copies = new ArrayList<>();
        walk.deliveries.stream()
                .filter(out -> TARGETS.contains(out.getKey().port()))
                .forEach(out -> copies.add(text(out.getKey(), out.getValue())));
        for (Punt punt : walk.punts) {
            if (punt.reason() == Punt.Reason.CAPTURE) {
                ConnectPoint to = new ConnectPoint(punt.port().deviceId(), PortNumber.CONTROLLER);
                copies.add(text(to, Packet.parse(punt.frame())));
            }
        }
        return copies;
    }

    private static List<Object> forwarded(Walk walk) {
        return Stream.concat(
                        Stream.concat(walk.copies.stream(), walk.deliveries.stream())
                                .filter(out -> !TARGETS.contains(out.getKey().port()))
                                .map(out -> text(out.getKey(), out.getValue())),
                        walk.punts.stream().filter(punt -> punt.reason() != Punt.Reason.CAPTURE))
                .collect(toImmutableList());
    }

    private static String text(ConnectPoint port, Packet frame) {
        return port + " " + frame;
    }
}
