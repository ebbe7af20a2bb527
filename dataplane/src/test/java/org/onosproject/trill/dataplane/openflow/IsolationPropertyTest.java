package org.onosproject.trill.dataplane.openflow;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.dataplane.spi.Limit;

/** Random campuses, mappings and frames, walked through the emitted rules. */
@Tag("slow")
class IsolationPropertyTest {
    private static final int CAMPUSES = 60;
    private static final int FRAMES = 200;

    @ParameterizedTest
    @EnumSource(Profile.class)
    void framesReachTheReceiversOfTheirLabelAndNoTrunkWithoutOne(Profile profile) {
        int deliveries = 0;
        for (int seed = 0; seed < CAMPUSES; seed++) {
            RandomCampus scene = new RandomCampus(seed, seed, profile);
            for (int i = 0; i < FRAMES; i++) {
                deliveries += check(scene, i % 2 == 0, "seed " + seed + ", frame " + i);
            }
        }
        assertThat(deliveries).isGreaterThan(CAMPUSES * FRAMES / 4);
    }

    /**
     * Each switch has any part of its old rules and any part of its new ones, but no rule of an
     * aggregation without those that it needs.
     */
    @ParameterizedTest
    @EnumSource(Profile.class)
    void aHalfAppliedUpdateNeitherLeaksNorLoops(Profile profile) {
        int deliveries = 0;
        for (int seed = 0; seed < CAMPUSES / 2; seed++) {
            RandomCampus before = new RandomCampus(seed, seed, profile);
            RandomCampus after = new RandomCampus(seed, seed + CAMPUSES, profile);
            Map<DeviceId, List<FlowRule>> both = new HashMap<>();
            before.campus.switches.forEach(
                    (device, old) -> {
                        both.put(device, new ArrayList<>(old.flows.values()));
                        both.get(device).addAll(after.campus.switches.get(device).flows.values());
                        old.meters.addAll(after.campus.switches.get(device).meters);
                        old.needs.putAll(after.campus.switches.get(device).needs);
                        old.groups.putAll(after.campus.switches.get(device).groups);
                    });
            Random random = new Random(seed);
            for (int round = 0; round < 8; round++) {
                int percent = 100 - 5 * round;
                for (SimulatedSwitch mixed : before.campus.switches.values()) {
                    List<FlowRule> some = new ArrayList<>(both.get(mixed.device()));
                    Collections.shuffle(some, random);
                    mixed.keep(mixed.withNeeded(some.subList(0, some.size() * percent / 100)));
                    mixed.warmCache = random.nextBoolean();
                }
                for (int i = 0; i < FRAMES / 2; i++) {
                    deliveries += checkMixed(before, after, "seed " + seed + ", round " + round);
                }
            }
        }
        assertThat(deliveries).isGreaterThan(CAMPUSES * FRAMES / 8);
    }

    private static int check(RandomCampus scene, boolean warmCache, String what) {
        ConnectPoint port = scene.anyEdge();
        Packet frame = scene.anyFrame();
        SimulatedSwitch ingress = scene.campus.switches.get(port.deviceId());
        ingress.warmCache = warmCache;
        ingress.droppedBy.clear();
        ingress.passedBy.clear();
        SimulatedCampus.Walk walk = scene.campus.send(port, frame);
        Attachment sender = scene.attachment(port, frame).orElse(null);
        boolean open = sender != null && RandomCampus.isOpen(sender);
        Optional<String> limit =
                Optional.ofNullable(sender).flatMap(any -> limit(scene, any, frame, warmCache));
        assertThat(ingress.droppedBy).as(what).isEqualTo(limit.map(List::of).orElse(List.of()));
        checkMeters(scene.campus.port(port), sender, ingress.passedBy, what);
        if (limit.isPresent()) {
            assertThat(List.of(walk.punts, walk.deliveries, walk.copies))
                    .as(what)
                    .allMatch(List::isEmpty);
            return 0;
        }
        if (!open || scene.needsSlowPath(frame, warmCache)) {
            boolean punted = sender != null && sender.gate() != Attachment.Gate.SHUT;
            Punt punt =
                    ImmutablePunt.of(
                            port, open ? Punt.Reason.HANDLE : Punt.Reason.LEARN, frame.bytes());
            assertThat(walk.punts).as(what).isEqualTo(punted ? List.of(punt) : List.of());
            assertThat(walk.deliveries).as(what).isEmpty();
            assertThat(walk.copies).as(what).isEmpty();
            return 0;
        }
        assertThat(
                        Lists.transform(
                                walk.deliveries,
                                each ->
                                        Map.entry(scene.standsFor(each.getKey()), each.getValue())
                                                .toString()))
                .as(what)
                .containsExactlyInAnyOrderElementsOf(scene.expected(sender, frame));
        walk.copies.forEach(copy -> checkTags(copy.getValue(), sender, frame));
        boolean announces = frame.destination.isBroadcast() && frame.ethertype == Packet.ARP;
        assertThat(walk.punts).as(what).hasSize(scene.isKnown(sender, frame) && !announces ? 0 : 1);
        for (Punt punt : walk.punts) {
            Packet copy = Packet.parse(punt.frame());
            assertThat(List.of(punt.port(), punt.reason(), copy.source, copy.vlan(0)))
                    .isEqualTo(
                            List.of(
                                    port,
                                    Punt.Reason.LEARN,
                                    frame.source,
                                    sender.endpoint().vlan()));
        }
        // A single-tag RBridge cannot prune by the whole label, and a shut gate still draws frames.
        // So does a member of a bond that is not its designated forwarder.
        if (scene.singleTag.isEmpty()
                && scene.edges.stream().allMatch(edge -> scene.standsFor(edge).equals(edge))
                && scene.campus.planner.attachments(sender.label()).stream()
                        .allMatch(RandomCampus::isOpen)) {
            assertThat(walk.wasted).as(what).isEmpty();
        }
        return walk.deliveries.size();
    }

    /** The binding or the storm limit that must drop the frame. */
    private static Optional<String> limit(
            RandomCampus scene, Attachment sender, Packet frame, boolean warmCache) {
        if (sender.gate() != Attachment.Gate.SHUT && !sender.config().allows(frame.source)) {
            return Optional.of(
                    "unbound/" + sender.endpoint().port().port() + "/" + sender.endpoint().vlan());
        }
        return RandomCampus.isOpen(sender) && !scene.needsSlowPath(frame, warmCache)
                ? scene.stormLimit(sender, frame)
                : Optional.empty();
    }

    /** A frame uses up no meter of another endpoint, nor its port's if it has one of its own. */
    private static void checkMeters(
            PortPlan port, Attachment sender, List<String> meters, String what) {
        for (String name : meters) {
            if (name.equals("sample/" + port.port())) {
                continue;
            }
            Limit meter = Limit.named(name).orElseThrow();
            int vlan = sender.endpoint().vlan();
            assertThat(meter.port()).as(what).isEqualTo(port.port());
            if (Set.of(Limit.Traffic.LEARNING, Limit.Traffic.SLOW_PATH).contains(meter.traffic())) {
                assertThat(meter.vlan())
                        .as(what)
                        .isEqualTo(port.meteredVlans().contains(vlan) ? vlan : VlanSet.NO_VLAN);
            } else {
                assertThat(meter.vlan()).as(what).isIn(vlan, VlanSet.NO_VLAN);
            }
        }
    }

    private static void checkTags(Packet onTrunk, Attachment sender, Packet frame) {
        Label label = sender.label();
        int original = frame.tags.isEmpty() ? 0 : frame.priority(0);
        int mapped =
                label.isFine() ? sender.priorityMap().getOrDefault(original, original) : original;
        Packet expected = Packet.of(frame.destination, frame.source, 0);
        if (onTrunk.hasFlowHash()) {
            assertThat(mapped).as("the priority that a flow hash stands for").isZero();
        }
        int first = onTrunk.hasFlowHash() ? onTrunk.priority(0) : mapped;
        assertThat(onTrunk.tags)
                .isEqualTo(expected.tag(first, label.high()).tag(original, label.low()).tags);
    }

    private static int checkMixed(RandomCampus before, RandomCampus after, String what) {
        ConnectPoint port = before.anyEdge();
        Packet frame = before.anyFrame();
        SimulatedCampus.Walk walk = before.campus.send(port, frame);
        MixedPlans.checkNoLeak(before, after, port, frame, walk, what);
        return walk.deliveries.size();
    }
}
