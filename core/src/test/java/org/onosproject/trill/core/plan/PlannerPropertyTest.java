package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.core.plan.Seeds.forEachSeed;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.MapDifference;
import com.google.common.collect.Maps;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.route.Trunk;

/** What holds in random campuses. A failure names its seed. */
@Tag("slow")
class PlannerPropertyTest {
    private static final List<Optional<MacAddress>> DESTINATIONS =
            List.of(
                    Optional.empty(),
                    Optional.of(RandomEvents.GROUPS.get(0)),
                    Optional.of(RandomEvents.GROUPS.get(1)));

    @Test
    void incrementalPlanEqualsRecomputedPlan() {
        forEachSeed(
                random -> {
                    RandomEvents events = new RandomEvents(random);
                    Scene scene = events.scene;
                    Fabric fabric = new Fabric(scene, random);
                    for (int round = 0; round < 12; round++) {
                        for (int i = random.nextInt(4); i >= 0; i--) {
                            events.changeAnything();
                            if (random.nextInt(10) == 0) {
                                scene.planner.resend(scene.devices().get(0));
                            }
                            if (random.nextBoolean()) {
                                fabric.flush();
                                IntStream.range(0, random.nextInt(30))
                                        .forEach(step -> fabric.step());
                            }
                        }
                        fabric.flush();
                        fabric.settle(() -> {});
                        Planner fresh = scene.recomputed();
                        for (DeviceId device : scene.devices()) {
                            Map<PlanKey, PlanEntry> expected = byKey(fresh, device);
                            assertThat(Maps.difference(byKey(scene.planner, device), expected))
                                    .matches(MapDifference::areEqual);
                            assertThat(Maps.difference(fabric.table(device), expected))
                                    .matches(MapDifference::areEqual);
                            assertThat(
                                            Maps.toMap(
                                                    expected.keySet(),
                                                    key ->
                                                            scene.planner
                                                                    .entry(device, key)
                                                                    .orElseThrow()))
                                    .isEqualTo(expected);
                        }
                        assertThat(scene.flush()).isEmpty();
                    }
                });
    }

    @Test
    void nothingLoopsOrDuplicatesWhileChangesOverlap() {
        forEachSeed(
                random -> {
                    RandomEvents events = new RandomEvents(random);
                    Scene scene = events.scene;
                    Fabric fabric = new Fabric(scene, random);
                    Frames frames = new Frames(scene, fabric);
                    for (int round = 0; round < 5; round++) {
                        frames.lingering.addAll(scene.trunks);
                        if (random.nextInt(4) == 0) {
                            events.changeRole();
                        } else {
                            events.changeTrunks();
                        }
                        fabric.flush();
                        for (int steps = random.nextInt(100); steps > 0 && fabric.step(); steps--) {
                            sendEverything(scene, frames);
                        }
                    }
                    fabric.settle(() -> sendEverything(scene, frames));
                });
    }

    @Test
    void repairInTheSwitchNeverLoopsAndAReturningTrunkLosesNoUnicast() {
        forEachSeed(
                random -> {
                    Scene scene = new RandomEvents(random).scene;
                    Fabric fabric = new Fabric(scene, random);
                    Frames frames = new Frames(scene, fabric);
                    Trunk trunk = scene.trunks.remove(random.nextInt(scene.trunks.size()));
                    // Alternates answer one failure, and the loss of a whole LAN is several.
                    if (trunk.ends().size() == 2) {
                        frames.down.add(trunk);
                    }
                    fabric.flush();
                    fabric.settle(() -> sendEverything(scene, frames));
                    boolean connected = frames.allUnicastArrives();

                    frames.down.clear();
                    scene.trunks.add(trunk);
                    fabric.flush();
                    fabric.settle(
                            () -> assertThat(frames.allUnicastArrives() || !connected).isTrue());
                });
    }

    @Test
    void floodsReachEachReceiverOnceAndCrossNoTrunkInVain() {
        forEachSeed(
                random -> {
                    Scene scene = withOpenGates(new RandomEvents(random).scene);
                    Frames frames = new Frames(scene, new Fabric(scene, random));
                    frames.checksSenders = random.nextBoolean();
                    for (Attachment source : scene.attachments.values()) {
                        for (Optional<MacAddress> group : DESTINATIONS) {
                            Frames.Flooding flooding =
                                    frames.flood(source.endpoint(), source.label(), group);
                            assertThat(flooding.delivered)
                                    .containsExactlyInAnyOrderElementsOf(
                                            receivers(scene, source, group));
                            assertThat(flooding.wasted).isEmpty();
                        }
                    }
                });
    }

    @ParameterizedTest
    @EnumSource(Profile.class)
    void singleTagRBridgesCarryLabelsOrAreAvoided(Profile profile) {
        forEachSeed(
                random -> {
                    Scene scene = withOpenGates(new RandomEvents(random).scene);
                    scene.config = scene.config.withProfile(profile);
                    Set<DeviceId> old = Set.of(Scene.device(1), Scene.device(3));
                    old.forEach(
                            device ->
                                    scene.change(
                                            Scene.id(device), node -> node.withSingleTag(true)));
                    for (Attachment attachment : List.copyOf(scene.attachments.values())) {
                        // VLAN 1 at a single-tag edge would conflict with (1.Y).
                        if (old.contains(attachment.endpoint().port().deviceId())
                                && !attachment.label().equals(Label.vlan(2))) {
                            scene.detach(attachment.endpoint());
                        }
                    }
                    Frames frames = new Frames(scene, new Fabric(scene, random));
                    for (Attachment source : scene.attachments.values()) {
                        for (Optional<MacAddress> group : DESTINATIONS) {
                            Frames.Flooding flooding =
                                    frames.flood(source.endpoint(), source.label(), group);
                            assertThat(flooding.delivered)
                                    .containsExactlyInAnyOrderElementsOf(
                                            receivers(scene, source, group));
                            if (profile == Profile.RFC && source.label().isFine()) {
                                assertThat(Sets.intersection(flooding.touched, old)).isEmpty();
                            }
                        }
                    }
                });
    }

    /** The formula of docs/routing.md, with the carriers found by sending frames. */
    @Test
    void entryCountFollowsTheFormula() {
        forEachSeed(
                random -> {
                    Scene scene = withOpenGates(new RandomEvents(random).scene);
                    Frames frames = new Frames(scene, new Fabric(scene, random));
                    SetMultimap<DeviceId, Label> carried = HashMultimap.create();
                    SetMultimap<DeviceId, Label> served = HashMultimap.create();
                    for (Attachment source : scene.attachments.values()) {
                        served.put(source.endpoint().port().deviceId(), source.label());
                        frames.flood(source.endpoint(), source.label(), Optional.empty())
                                .accepted
                                .forEach(device -> carried.put(device, source.label()));
                    }
                    for (DeviceId device : scene.devices()) {
                        Predicate<DeviceId> near =
                                other -> scene.planner.reaches(device, other, Label.vlan(1));
                        long rbridges = scene.devices().stream().filter(near).count();
                        long trees = Math.min(rbridges, scene.config.trees());
                        long gates =
                                scene.attachments.keySet().stream()
                                        .filter(at -> at.port().deviceId().equals(device))
                                        .count();
                        long floods =
                                carried.get(device).stream()
                                        .mapToInt(label -> 1 + scene.groups.row(label).size())
                                        .sum();
                        long stations =
                                scene.stations.cellSet().stream()
                                        .filter(s -> served.containsEntry(device, s.getRowKey()))
                                        .filter(s -> isIn(scene, s.getValue(), s.getRowKey()))
                                        .filter(s -> near.test(s.getValue().port().deviceId()))
                                        .count();
                        assertThat(scene.planner.entries(device))
                                .hasSize(
                                        (int)
                                                (1
                                                        + (rbridges - 1) * (1 + trees)
                                                        + gates
                                                        + floods
                                                        + stations));
                    }
                });
    }

    private static void sendEverything(Scene scene, Frames frames) {
        frames.allUnicastArrives();
        scene.attachments.forEach(
                (at, source) -> frames.flood(at, source.label(), Optional.empty()));
    }

    private static List<Endpoint> receivers(
            Scene scene, Attachment source, Optional<MacAddress> group) {
        Label label = source.label();
        ConnectPoint from = source.endpoint().port();
        return group
                .map(mac -> scene.groups.get(label, mac))
                .orElse(scene.attachments.keySet())
                .stream()
                .filter(at -> isIn(scene, at, label) && !at.port().equals(from))
                .filter(at -> scene.planner.reaches(from.deviceId(), at.port().deviceId(), label))
                .collect(toImmutableList());
    }

    private static boolean isIn(Scene scene, Endpoint at, Label label) {
        return scene.attachments.containsKey(at) && scene.attachments.get(at).label().equals(label);
    }

    private static Scene withOpenGates(Scene scene) {
        Map.copyOf(scene.attachments)
                .forEach((at, a) -> scene.attach(at, a.label(), Attachment.Gate.OPEN));
        return scene;
    }

    private static Map<PlanKey, PlanEntry> byKey(Planner planner, DeviceId device) {
        return Maps.uniqueIndex(planner.entries(device), PlanEntry::key);
    }
}
