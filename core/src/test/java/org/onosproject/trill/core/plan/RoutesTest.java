package org.onosproject.trill.core.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.route.Trunk;

/** Unicast routes, their alternates, and the order in which they change. */
class RoutesTest {
    @Test
    void usesEveryEqualCostPathAndParallelTrunk() {
        Scene scene = Scene.ring(4);
        scene.join(1, 2);
        scene.joinAt(3, 1, 3);
        scene.flush();

        assertThat(scene.across(scene.route(1, 3).nextHops())).containsExactly(2, 4, 2);
        assertThat(scene.across(scene.route(1, 3).alternates())).containsExactly(3);
    }

    @Test
    void nextHopsAreThoseOfFloydWarshall() {
        for (int seed = 0; seed < 100; seed++) {
            Scene scene = new RandomEvents(new Random(seed * 7919L)).scene;
            scene.flush();
            int[][] cost = floydWarshall(scene);
            for (int from : scene.nodes.keySet()) {
                Set<List<Long>> expected = new HashSet<>();
                for (Trunk trunk : scene.trunks) {
                    for (List<ConnectPoint> pair :
                            Sets.cartesianProduct(trunk.ends().keySet(), trunk.ends().keySet())) {
                        int next = Scene.id(pair.get(1).deviceId());
                        for (int to : scene.nodes.keySet()) {
                            if (Scene.id(pair.get(0).deviceId()) == from
                                    && trunk.cost() + cost[next][to] == cost[from][to]) {
                                expected.add(List.of(100L + to, pair.get(1).port().toLong()));
                            }
                        }
                    }
                }
                Set<List<Long>> planned = new HashSet<>();
                for (Route route : scene.entries(from, Route.class)) {
                    route.nextHops()
                            .forEach(
                                    hop ->
                                            planned.add(
                                                    List.of(
                                                            (long) route.egress().value(),
                                                            hop.neighbour().toLong())));
                }
                assertThat(planned).as("seed %s", seed).isEqualTo(expected);
            }
        }
    }

    @Test
    void drainedRBridgeCarriesTransitOnlyWhenNoOtherCan() {
        Scene scene = Scene.ring(5);
        scene.change(2, node -> node.withDrained(true));
        scene.flush();
        assertThat(scene.across(scene.route(1, 3).nextHops())).containsExactly(5);
        assertThat(scene.across(scene.route(1, 2).nextHops())).containsExactly(2);

        scene.trunks.remove(3);
        scene.flush();
        assertThat(scene.across(scene.route(1, 3).nextHops())).containsExactly(2);
    }

    @Test
    void rfcRoutesAndAlternatesAvoidSingleTagRBridges() {
        Scene scene = Scene.ring(5);
        scene.config = scene.config.withProfile(Profile.RFC);
        scene.change(2, node -> node.withSingleTag(true));
        scene.flush();

        Route route = scene.route(1, 3);
        assertThat(scene.across(route.nextHops())).containsExactly(5);
        assertThat(route.alternates()).isEmpty();
        assertThat(route.uTurn()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 4, 5, 6, 7, 18})
    @Tag("slow")
    void ringLosesNoUnicastAtAnyStepOfAFailure(int size) {
        for (int cut = 0; cut < Math.min(size, 7); cut += size > 7 ? size : 1) {
            Scene scene = Scene.ring(size);
            Fabric fabric = new Fabric(scene, new Random(cut));
            Frames frames = new Frames(scene, fabric);
            frames.down.add(scene.trunks.remove(cut));
            fabric.flush();
            fabric.settle(() -> assertThat(frames.allUnicastArrives()).isTrue());
        }
    }

    @Test
    void spineRepairsItsTrunkToALeafThroughAnotherLeaf() {
        Scene scene = new Scene(5);
        for (int leaf = 3; leaf <= 5; leaf++) {
            scene.join(1, leaf);
            scene.join(2, leaf);
        }
        Frames frames = new Frames(scene, new Fabric(scene, new Random(1)));
        frames.down.add(scene.trunks.get(0));

        assertThat(scene.route(1, 3).uTurn()).isPresent();
        assertThat(frames.allUnicastArrives()).isTrue();
    }

    @Test
    void switchTurnsRoundOnlyAfterItsNewNextHopHas() {
        Scene scene = ringWithACut();
        assertThat(scene.across(scene.route(5, 2).nextHops())).containsExactly(4);
        assertThat(scene.across(scene.route(6, 2).nextHops())).containsExactly(1);

        confirm(scene, 5);
        assertThat(scene.across(scene.route(6, 2).nextHops())).containsExactly(5);
        assertThat(scene.across(scene.route(1, 2).nextHops())).isEmpty();

        confirm(scene, 6);
        assertThat(scene.across(scene.route(1, 2).nextHops())).containsExactly(6);
    }

    @Test
    void doesNotWaitForASwitchThatIsNotConnected() {
        Scene scene = ringWithACut();
        scene.planner.setConnected(Scene.device(5), false);
        scene.flush();

        assertThat(scene.across(scene.route(6, 2).nextHops())).containsExactly(5);
    }

    @Test
    void waitsOnlySoLongForASwitchThatNeverConfirms() {
        Scene scene = ringWithACut();
        scene.planner.tick(1000);
        scene.planner.tick(999 + Planner.CONFIRM_TIMEOUT);
        assertThat(scene.flush()).isEmpty();

        scene.planner.tick(1000 + Planner.CONFIRM_TIMEOUT);
        scene.flush();
        assertThat(scene.across(scene.route(6, 2).nextHops())).containsExactly(5);
    }

    @Test
    void gateShutsAndPortGoesInTheMiddleOfARollOut() {
        Scene scene = ringWithACut();
        Endpoint at = scene.attach(1, 1, Label.vlan(1));
        PortNumber port = at.port().port();
        scene.planner.putPort(
                Scene.device(1),
                ImmutablePortPlan.builder()
                        .port(port)
                        .mac(MacAddress.valueOf(1))
                        .outerVlan(0)
                        .stations(true)
                        .build());
        scene.flush();
        scene.attach(at, Label.vlan(1), Attachment.Gate.SHUT);
        scene.planner.removePort(at.port());

        assertThat(Iterables.getOnlyElement(scene.flush()).removed())
                .containsExactly(PlanKey.ingress(port, at.vlan()), PlanKey.port(port));
        assertThat(scene.entries(1, Flood.class).get(0).egressPorts()).isEmpty();
        assertThat(scene.planner.rollingOut()).isTrue();
    }

    @Test
    void settingsNameThePortsThatHaveBothStationsAndNeighbours() {
        Scene scene = Scene.ring(3);
        ImmutablePortPlan port =
                ImmutablePortPlan.builder()
                        .port(PortNumber.portNumber(1))
                        .mac(MacAddress.valueOf(1))
                        .outerVlan(0)
                        .stations(true)
                        .build();
        for (boolean hybrid : List.of(false, true, false)) {
            scene.planner.putPort(
                    Scene.device(1), hybrid ? port.withNeighbours(MacAddress.valueOf(2)) : port);
            scene.flush();
            assertThat(scene.entries(1, SwitchSettings.class).get(0).hybridPorts())
                    .hasSize(hybrid ? 1 : 0);
        }
    }

    /** A ring of six, just after the first wave that follows the loss of the trunk from 1 to 2. */
    private static Scene ringWithACut() {
        Scene scene = Scene.ring(6);
        Fabric fabric = new Fabric(scene, new Random(1));
        scene.trunks.remove(0);
        fabric.flush();
        confirm(scene, 3);
        confirm(scene, 4);
        return scene;
    }

    private static void confirm(Scene scene, int id) {
        scene.planner.confirmed(Scene.device(id), scene.planner.revision(Scene.device(id)));
        scene.flush();
    }

    private static int[][] floydWarshall(Scene scene) {
        int size = scene.nodes.size() + 1;
        int[][] cost = new int[size][size];
        for (int id = 0; id < size; id++) {
            Arrays.fill(cost[id], 1000);
            cost[id][id] = 0;
        }
        for (Trunk trunk : scene.trunks) {
            for (List<ConnectPoint> pair :
                    Sets.cartesianProduct(trunk.ends().keySet(), trunk.ends().keySet())) {
                int[] row = cost[Scene.id(pair.get(0).deviceId())];
                int far = Scene.id(pair.get(1).deviceId());
                row[far] = Math.min(row[far], trunk.cost());
            }
        }
        for (int via = 0; via < size; via++) {
            for (int[] row : cost) {
                for (int to = 0; to < size; to++) {
                    row[to] = Math.min(row[to], row[via] + cost[via][to]);
                }
            }
        }
        return cost;
    }
}
