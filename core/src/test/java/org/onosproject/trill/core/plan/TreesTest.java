package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;

/** Distribution trees, and the entries of labels. */
class TreesTest {
    private static final Label RED = Label.fine(100, 7);
    private static final MacAddress STATION = MacAddress.valueOf("02:00:00:00:00:01");

    @Test
    void rootsGoByPriorityThenSystemIdAndAreNotDrained() {
        Scene scene = Scene.ring(5);
        scene.config = scene.config.withTrees(Tree.MAX);
        scene.change(1, node -> node.withTreeRootPriority(40000));
        scene.change(3, node -> node.withTreeRootPriority(0));
        scene.change(5, node -> node.withDrained(true));
        scene.flush();

        assertThat(roots(scene)).containsExactly(1, 4, 2);
    }

    @Test
    void everyPartHasATreeEvenIfNoneWantsToBeRoot() {
        Scene scene = new Scene(4);
        scene.join(1, 2);
        scene.join(3, 4);
        scene.change(1, node -> node.withTreeRootPriority(0));
        scene.change(2, node -> node.withTreeRootPriority(0));
        scene.flush();

        assertThat(roots(scene)).containsExactly(2, 4, 3);
        assertThat(scene.planner.reaches(Scene.device(1), Scene.device(2), RED)).isTrue();
        assertThat(scene.planner.reaches(Scene.device(1), Scene.device(3), RED)).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"DRAFT, 3", "RFC, 1"})
    void profileChoosesAmongEqualParents(Profile profile, int parent) {
        Scene scene = Scene.ring(4);
        scene.join(1, 2);
        scene.config = scene.config.withProfile(profile);
        scene.flush();

        assertThat(scene.planner.trees().get(0).branches())
                .filteredOn(branch -> branch.child().deviceId().equals(Scene.device(2)))
                .extracting(branch -> Scene.id(branch.parent().deviceId()))
                .containsExactly(parent);
    }

    @Test
    void labelsSpreadOverTreesButShareOneByFirstTagBesideASingleTagRBridge() {
        Scene scene = Scene.ring(4);
        scene.flush();
        assertThat(treesOfFirstTag(scene)).containsExactlyInAnyOrder(1, 2);

        scene.change(1, node -> node.withSingleTag(true));
        scene.flush();
        assertThat(treesOfFirstTag(scene)).containsExactly(scene.planner.treeOf(Label.vlan(100)));
    }

    @Test
    void rfcLabelIsPartitionedWhereItCannotAvoidASingleTagRBridge() {
        Scene scene = new Scene(3);
        scene.join(1, 2);
        scene.join(2, 3);
        scene.config = scene.config.withProfile(Profile.RFC);
        scene.change(2, node -> node.withSingleTag(true));
        scene.putStation(RED, STATION, scene.attach(1, 1, RED));
        scene.attach(3, 1, RED);
        scene.flush();

        assertThat(roots(scene)).containsExactly(3, 1);
        assertThat(scene.planner.reaches(Scene.device(1), Scene.device(3), RED)).isFalse();
        assertThat(scene.planner.reaches(Scene.device(1), Scene.device(3), Label.vlan(1))).isTrue();
        assertThat(scene.planner.branches(RED)).isEmpty();
        assertThat(scene.entries(3, Station.class)).isEmpty();
    }

    @Test
    void singleTagRBridgeNeverServesAFineGrainedLabel() {
        Scene scene = Scene.ring(3);
        scene.change(1, node -> node.withSingleTag(true));
        scene.attach(1, 1, RED);
        scene.flush();

        assertThat(scene.entries(1, Ingress.class)).isEmpty();
        assertThat(scene.entries(1, Flood.class)).isEmpty();
    }

    @Test
    void stationFollowsItsGate() {
        Scene scene = Scene.ring(3);
        Endpoint at = scene.attach(1, 1, RED);
        scene.attach(2, 1, RED);
        scene.putStation(RED, STATION, at);
        scene.flush();
        EgressPort egressPort = ImmutableEgressPort.of(at.port().port(), at.vlan(), false);
        assertThat(scene.entries(1, Station.class))
                .containsExactly(
                        ImmutableStation.of(
                                RED, STATION, Nickname.of(101), Optional.of(egressPort)));
        assertThat(scene.entries(2, Station.class))
                .containsExactly(
                        ImmutableStation.of(RED, STATION, Nickname.of(101), Optional.empty()));
        assertThat(scene.entries(3, Station.class)).isEmpty();

        scene.attach(at, RED, Attachment.Gate.LEARNING);
        scene.flush();
        assertThat(scene.entries(1, Station.class)).isEmpty();
        assertThat(scene.entries(2, Station.class)).isEmpty();
        assertThat(scene.entries(1, Ingress.class))
                .extracting(Ingress::forwards)
                .containsExactly(false);
    }

    @Test
    void serialUnicastStopsAtItsThresholdAndIsPrunedByGroup() {
        Scene scene = Scene.ring(5);
        scene.config = scene.config.withSerialUnicast(2);
        scene.attach(1, 1, RED);
        scene.attach(2, 1, RED);
        scene.putGroup(RED, RandomEvents.GROUPS.get(0), Set.of(scene.attach(4, 1, RED)));
        scene.flush();
        assertThat(scene.entries(1, Flood.class))
                .extracting(flood -> scene.across(Lists.transform(flood.serial(), SerialCopy::hop)))
                .containsExactlyInAnyOrder(List.of(2, 5), List.of(5));

        scene.attach(5, 1, RED);
        scene.flush();
        assertThat(scene.entries(1, Flood.class)).flatExtracting(Flood::serial).isEmpty();
    }

    private static List<Integer> roots(Scene scene) {
        return Lists.transform(scene.planner.trees(), tree -> Scene.id(tree.rootDevice()));
    }

    private static Set<Integer> treesOfFirstTag(Scene scene) {
        return IntStream.range(0, 32)
                .mapToObj(low -> scene.planner.treeOf(Label.fine(100, low)))
                .collect(toImmutableSet());
    }
}
