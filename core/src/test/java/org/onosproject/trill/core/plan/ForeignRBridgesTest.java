package org.onosproject.trill.core.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.onosproject.trill.core.plan.Scene.device;

import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.route.ImmutableTrunk;
import org.onosproject.trill.core.route.Trunk;

/** The entries that foreign RBridges and their interests cause, case by case. */
class ForeignRBridgesTest {
    private static final Label RED = Label.fine(100, 7);
    private static final MacAddress STATION = MacAddress.valueOf("02:00:00:00:00:01");

    @Test
    void labelsOfOthersHaveEntriesOnlyWhereTheyCrossOurSwitches() {
        Scene scene = line(4, 1, 2, 4);
        serve(
                scene,
                Map.of(1, Range.all(), 2, Range.all(), 4, Range.closed(RED, Label.fine(100, 9))));

        assertThat(scene.entries(3, Flood.class))
                .extracting(Flood::label)
                .containsExactlyInAnyOrder(RED, Label.fine(100, 8), Label.fine(100, 9));
        assertThat(scene.planner.exceedsForeignLabels()).isFalse();
        assertThat(scene.planner.carriers(RED)).containsExactly(device(3));
        assertThat(scene.planner.between(Set.of(device(1), device(4)))).containsExactly(device(3));

        List<PlanUpdate> updates =
                serve(
                        scene,
                        Map.of(
                                1,
                                Range.all(),
                                2,
                                Range.all(),
                                4,
                                Range.closedOpen(RED, Label.fine(100, 9))));
        assertThat(updates).flatExtracting(PlanUpdate::put).isEmpty();
        assertThat(updates)
                .flatExtracting(PlanUpdate::removed)
                .containsExactly(PlanKey.flood(Label.fine(100, 9), Optional.empty()));
    }

    @Test
    void pastTheBoundOnlyOurOwnLabelsArePlanned() {
        Scene scene = line(3, 1, 3);
        Range<Label> oneTooMany = Range.closed(RED, Label.fine(RED.value() + TransitLabels.MAX));
        serve(scene, Map.of(1, Range.all(), 3, oneTooMany));
        assertThat(scene.planner.exceedsForeignLabels()).isTrue();
        assertThat(scene.entries(2, Flood.class)).isEmpty();

        scene.attach(2, 1, RED);
        scene.flush();
        assertThat(scene.planner.exceedsForeignLabels()).isFalse();
        assertThat(scene.entries(2, Flood.class).size()).isEqualTo(TransitLabels.MAX + 1);

        serve(scene, Map.of(1, Range.all(), 3, Range.all()));
        assertThat(scene.planner.exceedsForeignLabels()).isTrue();
        assertThat(scene.entries(2, Flood.class).size()).isEqualTo(1);
        assertThat(flood(scene, 2).branches()).hasSize(2);
    }

    @Test
    void theDraftHasNoLabelWhoseFirstTagIsNoVlan() {
        Scene scene = line(3, 1, 3);
        scene.change(2, node -> node.withSingleTag(true));
        serve(scene, Map.of(1, Range.all(), 3, Range.closed(Label.vlan(4094), Label.fine(1, 0))));

        assertThat(scene.entries(2, Flood.class))
                .extracting(Flood::label)
                .containsExactlyInAnyOrder(Label.vlan(1), Label.vlan(4094));
    }

    @Test
    void aForeignStationAndTheGroupsFollowTheInterestOfItsRBridge() {
        Scene scene = line(2, 2);
        Endpoint bonded = scene.attach(1, 1, RED);
        scene.aggregate(bonded, ImmutableLagShare.of("bond", true, true, true, Set.of(), false));
        scene.putStation(RED, MacAddress.valueOf(7), bonded);
        scene.putGroup(RED, RandomEvents.GROUPS.get(0), Set.of(bonded));
        scene.putStation(RED, STATION, Scene.endpoint(2, 1));
        Nickname foreign = scene.nodes.get(2).nickname();

        serve(scene, Map.of(2, Range.singleton(RED)));
        assertThat(scene.planner.takeForeignMembershipChanges()).containsExactly(RED);
        assertThat(scene.planner.foreignMembers(RED)).containsExactly(scene.nodes.get(2));
        assertThat(scene.entries(1, Station.class))
                .contains(
                        ImmutableStation.of(RED, STATION, foreign, Optional.empty())
                                .withForeign(true));
        assertThat(scene.entries(1, Flood.class))
                .extracting(Flood::foreignMembers)
                .containsExactly(ImmutableSet.of(foreign));
        assertThat(scene.entries(1, Aggregation.class))
                .flatExtracting(Aggregation::foreignMembers)
                .containsExactly(foreign);

        serve(scene, Map.of(2, Range.atLeast(RED)));
        assertThat(scene.planner.takeForeignMembershipChanges()).isEmpty();

        scene.nodes.remove(2);
        scene.trunks.clear();
        assertThat(scene.flush())
                .flatExtracting(PlanUpdate::removed)
                .contains(PlanKey.station(RED, STATION));
        assertThat(scene.planner.takeForeignMembershipChanges()).containsExactly(RED);
        assertThat(scene.planner.foreignNode(foreign)).isEmpty();
        assertThat(scene.planner.entry(device(2), PlanKey.settings())).isEmpty();
        assertThat(scene.entries(1, Flood.class)).hasSize(2);
        assertThat(scene.entries(1, Aggregation.class))
                .flatExtracting(Aggregation::foreignMembers)
                .isEmpty();
    }

    @Test
    void aForeignSingleTagRBridgePrunesByTheFirstTag() {
        Scene scene = line(3, 2, 3);
        scene.change(2, node -> node.withSingleTag(true));
        scene.attach(1, 1, RED);
        serve(scene, Map.of(3, Range.singleton(Label.fine(100, 8))));

        assertThat(scene.planner.entry(device(2), PlanKey.flood(RED, Optional.empty()))).isEmpty();
        assertThat(scene.planner.entry(device(2), PlanKey.flood(Label.vlan(100), Optional.empty())))
                .hasValueSatisfying(flood -> assertThat(((Flood) flood).branches()).hasSize(2));
    }

    @Test
    void noFrameTurnsAtAForeignRBridgeOrOnASharedLink() {
        Scene scene = Scene.ring(6);
        makeStandard(scene);
        scene.flush();
        assertThat(scene.route(1, 2).uTurn()).isPresent();

        scene.change(6, node -> node.withForeign(true));
        scene.flush();
        assertThat(scene.route(1, 2).uTurn()).isEmpty();

        scene.change(6, node -> node.withForeign(false));
        scene.trunks.replaceAll(trunk -> ImmutableTrunk.copyOf(trunk).withShared(true));
        scene.flush();
        assertThat(scene.route(1, 2).uTurn()).isEmpty();
        assertThat(scene.entries(1, ReversePath.class))
                .isNotEmpty()
                .allMatch(path -> path.sender() != null);
    }

    @Test
    void aNewSenderIsAcceptedOnlyWhenTheOldOneIsNot() {
        Scene scene = new Scene(4);
        scene.joinAt(2, 1, 2, 3);
        Trunk viaTwo = scene.join(2, 4);
        scene.joinAt(9, 3, 4);
        scene.config = scene.config.withTrees(1);
        Fabric fabric = new Fabric(scene, new Random(0));
        PlanKey key = PlanKey.reversePath(1, scene.nodes.get(4).nickname());
        ReversePath old = (ReversePath) fabric.table(device(1)).get(key);

        scene.trunks.remove(viaTwo);
        fabric.flush();
        assertThat(scene.planner.entry(device(1), key)).isEmpty();

        fabric.settle(() -> {});
        ReversePath now = (ReversePath) fabric.table(device(1)).get(key);
        assertThat(now.port()).isEqualTo(old.port());
        assertThat(now.sender()).isNotEqualTo(old.sender());
    }

    @Test
    void aNeighbourWithAnUnknownAddressIsNotReached() {
        Scene scene = line(2, 2);
        scene.trunks.replaceAll(
                trunk ->
                        ImmutableTrunk.copyOf(trunk)
                                .withEnds(
                                        Maps.transformEntries(
                                                trunk.ends(),
                                                (end, mac) ->
                                                        end.deviceId().equals(device(2))
                                                                ? MacAddress.ZERO
                                                                : mac)));
        scene.flush();

        assertThat(scene.entries(1, Route.class)).isEmpty();
        assertThat(scene.planner.reaches(device(1), device(2), RED)).isFalse();
    }

    @Test
    void labelsDoNotReachForeignRBridgesThatUseASeventhTree() {
        Scene scene = line(Tree.MAX + 2, 2, 3, 4, 5, 6, 7, 8);
        scene.config = scene.config.withProfile(Profile.RFC);
        scene.nodes.replaceAll((id, node) -> node.withSingleTag(id > 2).withTreesWanted(Tree.MAX));
        scene.flush();
        assertThat(scene.planner.trees()).hasSize(Tree.MAX);
        assertThat(scene.planner.reaches(device(1), device(2), RED)).isFalse();

        scene.change(8, node -> node.withTreesWanted(2));
        scene.flush();
        assertThat(scene.planner.treeOf(RED)).isEqualTo(3);
        assertThat(scene.planner.reaches(device(1), device(2), RED)).isTrue();
    }

    @Test
    void onlyAStandardTopologyHasForeignRBridges() {
        Scene scene = line(2, 2);
        scene.standard = false;

        assertThatThrownBy(scene::flush)
                .hasMessage("of:2 is foreign, but the topology is not standard");
    }

    private static Scene line(int size, int... foreign) {
        Scene scene = new Scene(size);
        for (int id = 1; id < size; id++) {
            scene.join(id, id + 1);
        }
        for (int id : foreign) {
            scene.change(id, node -> node.withForeign(true));
        }
        makeStandard(scene);
        return scene;
    }

    private static void makeStandard(Scene scene) {
        scene.standard = true;
        scene.nodes.replaceAll((id, node) -> node.withMaxTrees(Tree.MAX));
    }

    private static List<PlanUpdate> serve(Scene scene, Map<Integer, Range<Label>> labels) {
        Map<DeviceId, RangeSet<Label>> interests = new HashMap<>();
        labels.forEach((id, range) -> interests.put(device(id), ImmutableRangeSet.of(range)));
        scene.planner.setForeignInterests(interests);
        return scene.flush();
    }

    private static Flood flood(Scene scene, int id) {
        return (Flood)
                scene.planner.entry(device(id), PlanKey.flood(RED, Optional.empty())).orElseThrow();
    }
}
