package org.onosproject.trill.dataplane.openflow;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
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
    private static final PortNumber TARGET = Mirrors.TARGET;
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
        ImmutableSetMultimap<DeviceId, Mirror> mirrors = Mirrors.any(random, choices);
        install(random.campus, mirrors);
        if (seed % 2 == 0) {
            // The fast-failover groups then use their later buckets.
            ConnectPoint down = Mirrors.pick(List.copyOf(plain.cables.keySet()), choices);
            Stream.of(plain, random.campus)
                    .forEach(each -> each.switches.get(down.deviceId()).portsDown.add(down.port()));
        }
        int copies = 0;

        for (int i = 0; i < 150; i++) {
            ConnectPoint from = random.anyEdge();
            Packet frame = random.anyFrame();
            Walk before = plain.send(from, frame);
            Walk after = random.campus.send(from, frame);

            assertThat(Mirrors.forwarded(after)).isEqualTo(Mirrors.forwarded(before));
            List<String> expected =
                    Mirrors.expected(plain, mirrors, Map.entry(from, frame), before);
            List<String> copied = Mirrors.copied(after);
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

        assertThat(Mirrors.copied(capturingPair().send(EDGE, ping))).isEmpty();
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
}
