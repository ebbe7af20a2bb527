package org.onosproject.trill.core.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.core.plan.Seeds.forEachSeed;

import com.google.common.collect.Lists;
import com.google.common.collect.MapDifference;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;

/** Switches that join and leave. */
class JoinTest {
    @Test
    void entriesThatAJoinOrALeaveDoesNotConcernAreNotBuiltAgain() {
        Scene scene = new Scene(7);
        scene.nodes.remove(5);
        for (int leaf : List.of(1, 2, 3, 4)) {
            scene.join(leaf, 6);
            scene.join(leaf, 7);
            scene.attach(leaf, 1, Label.fine(1, 7));
        }
        Fabric fabric = new Fabric(scene, new Random(1));
        Set<PlanEntry> before = Sets.newIdentityHashSet();
        before.addAll(scene.planner.entries(Scene.device(4)));
        // The spines may choose the new leaf for their U-turns.
        before.removeIf(entry -> entry instanceof Route && !((Route) entry).turns().isEmpty());

        scene.nodes.put(5, Scene.node(5));
        scene.join(5, 6);
        scene.join(5, 7);
        fabric.flush();
        fabric.settle(() -> {});
        assertThat(scene.route(4, 5).nextHops()).hasSize(2);
        assertThat(rebuilt(before, scene)).isEmpty();

        scene.nodes.remove(5);
        scene.trunks.subList(scene.trunks.size() - 2, scene.trunks.size()).clear();
        fabric.flush();
        fabric.settle(() -> {});
        assertThat(scene.entries(4, Route.class)).hasSize(5);
        assertThat(rebuilt(before, scene)).isEmpty();
    }

    @Test
    void rootsOfALargeCampusMoveOnceAfterTheLastJoin() {
        Scene scene = Scene.ring(32);
        settle(scene);
        long now = 0;
        for (int id = 33; id <= 35; id++) {
            scene.nodes.put(id, Scene.node(id));
            settle(scene);
            scene.join(id, 1);
            settle(scene);
            scene.planner.tick(now);
            now += RootDelay.DELAY - 1;
            scene.planner.tick(now);
            assertThat(scene.flush()).isEmpty();
            assertThat(roots(scene)).containsExactly(32, 31);
            assertThat(scene.planner.rollingOut()).isTrue();
            assertThat(scene.entries(id, ReversePath.class)).hasSize(2 * (id - 1));
        }

        scene.planner.tick(now + 1);
        settle(scene);
        assertThat(roots(scene)).containsExactly(35, 34);
        assertThat(scene.planner.rollingOut()).isFalse();
        Planner fresh = scene.recomputed();
        for (DeviceId device : scene.devices()) {
            assertThat(Set.copyOf(scene.planner.entries(device)))
                    .isEqualTo(Set.copyOf(fresh.entries(device)));
        }
    }

    @Test
    void aPriorityOrADrainMovesARootAtOnce() {
        Scene scene = Scene.ring(32);
        settle(scene);
        scene.change(1, node -> node.withTreeRootPriority(0x8001));
        scene.change(32, node -> node.withDrained(true));
        settle(scene);
        assertThat(roots(scene)).containsExactly(1, 31);
        assertThat(scene.planner.rollingOut()).isFalse();
    }

    @Test
    @Tag("slow")
    void plansEqualRecomputedPlans() {
        forEachSeed(
                random -> {
                    int size = 5 + random.nextInt(10);
                    RandomEvents events = new RandomEvents(random, size);
                    Scene scene = events.scene;
                    scene.config =
                            scene.config
                                    .withProfile(random.nextBoolean() ? Profile.RFC : Profile.DRAFT)
                                    .withSerialUnicast(random.nextInt(2) * 4);
                    Fabric fabric = new Fabric(scene, random);
                    for (int round = 0; round < 6; round++) {
                        for (int changes = random.nextInt(3); changes >= 0; changes--) {
                            change(events, fabric, 1 + random.nextInt(size), true, random);
                            if (random.nextBoolean()) {
                                fabric.flush();
                                random.ints(random.nextInt(60)).forEach(step -> fabric.step());
                            }
                        }
                        fabric.flush();
                        fabric.settle(() -> {});
                        Planner fresh = scene.recomputed();
                        for (DeviceId device : scene.devices()) {
                            Map<PlanKey, PlanEntry> expected =
                                    Maps.uniqueIndex(fresh.entries(device), PlanEntry::key);
                            assertThat(Maps.difference(fabric.table(device), expected))
                                    .matches(MapDifference::areEqual);
                        }
                    }
                });
    }

    @Test
    @Tag("slow")
    void nothingLoopsDuplicatesOrLeaksWhileTheyOverlap() {
        forEachSeed(
                random -> {
                    int size = 4 + random.nextInt(4);
                    RandomEvents events = new RandomEvents(random, size);
                    Scene scene = events.scene;
                    Fabric fabric = new Fabric(scene, random);
                    Frames frames = new Frames(scene, fabric);
                    for (int round = 0; round < 4; round++) {
                        change(events, fabric, 1 + random.nextInt(size), false, random);
                        fabric.flush();
                        for (int steps = random.nextInt(80); steps > 0 && fabric.step(); steps--) {
                            sendEverything(scene, frames);
                        }
                    }
                    fabric.settle(() -> sendEverything(scene, frames));
                });
    }

    /** No switch is connected, so none is waited for. */
    private static void settle(Scene scene) {
        assertThat(scene.flush()).isNotEmpty();
    }

    private static List<Integer> roots(Scene scene) {
        return Lists.transform(scene.planner.trees(), tree -> Scene.id(tree.rootDevice()));
    }

    private static List<PlanEntry> rebuilt(Set<PlanEntry> before, Scene scene) {
        Set<PlanEntry> lost = Sets.newIdentityHashSet();
        lost.addAll(before);
        scene.planner.entries(Scene.device(4)).forEach(lost::remove);
        return List.copyOf(lost);
    }

    /** The switch joins if it is absent. Otherwise it leaves, or some trunk changes. */
    private static void change(
            RandomEvents events, Fabric fabric, int id, boolean singleTags, Random random) {
        Scene scene = events.scene;
        if (!scene.nodes.containsKey(id)) {
            List<Integer> others = new ArrayList<>(scene.nodes.keySet());
            scene.nodes.put(
                    id,
                    Scene.node(id)
                            .withSingleTag(singleTags && random.nextInt(4) == 0)
                            .withTreeRootPriority(0x7FFF + random.nextInt(3)));
            for (int trunks = random.nextInt(4); trunks > 0; trunks--) {
                Collections.shuffle(others, random);
                if (random.nextInt(5) == 0) {
                    scene.join(id, others.get(0), others.get(1));
                } else {
                    scene.join(id, others.get(0));
                }
            }
            scene.planner.resend(Scene.device(id));
        } else if (scene.nodes.size() > 3 && random.nextInt(4) > 0) {
            events.remove(id);
            fabric.powerOff(Scene.device(id));
        } else {
            events.changeTrunks();
        }
    }

    private static void sendEverything(Scene scene, Frames frames) {
        frames.allUnicastArrives();
        scene.attachments.forEach(
                (at, source) -> {
                    if (scene.nodes.containsKey(Scene.id(at.port().deviceId()))) {
                        assertThat(frames.flood(at, source.label(), Optional.empty()).delivered)
                                .allMatch(to -> isIn(scene, to, source.label()));
                    }
                });
    }

    private static boolean isIn(Scene scene, Endpoint at, Label label) {
        return scene.attachments.get(at).label().equals(label);
    }
}
