package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.core.plan.PeeringCampus.mac;
import static org.onosproject.trill.core.plan.Seeds.forEachSeed;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.PlainNetwork.Owner;
import org.onosproject.trill.core.plan.PlainNetwork.RBridge;
import org.onosproject.trill.core.plan.PlainRouting.PlainTree;
import org.onosproject.trill.core.plan.PlainRouting.Step;

/** The planner agrees with {@link PlainRouting} on random networks, for foreign RBridges too. */
class StandardRoutingTest {
    @Test
    void distancesAndNextHops() {
        forEachNetwork(
                true,
                (plain, campus) ->
                        forEachPair(
                                plain,
                                (from, to) -> {
                                    assertThat(
                                                    campus.planner.distance(
                                                            campus.device(from), campus.device(to)))
                                            .isEqualTo(plain.distance(from, to));
                                    List<Hop> hops =
                                            Lists.transform(
                                                    plain.nextHops(from, to),
                                                    step ->
                                                            ImmutableHop.of(
                                                                    port(step),
                                                                    mac(step.to, step.link)));
                                    for (int egress : to.nicknames.keySet()) {
                                        assertThat(
                                                        campus.entry(
                                                                        from,
                                                                        PlanKey.route(
                                                                                Nickname.of(
                                                                                        egress)),
                                                                        Route.class)
                                                                .<List<Hop>>map(Route::nextHops)
                                                                .orElse(List.of()))
                                                .containsExactlyInAnyOrderElementsOf(hops);
                                    }
                                }));
    }

    @Test
    void rootsAndTheirNumbers() {
        forEachNetwork(
                true,
                (plain, campus) -> {
                    List<Tree> found = new ArrayList<>();
                    campus.planner.trees().stream()
                            .filter(
                                    view ->
                                            plain.reached.stream()
                                                    .anyMatch(
                                                            each ->
                                                                    each.nicknames.containsKey(
                                                                            view.root().value())))
                            .forEach(
                                    view ->
                                            found.add(
                                                    ImmutableTree.of(view.number(), view.root())));
                    assertThat(found)
                            .isEqualTo(Lists.transform(plain.trees, StandardRoutingTest::name));
                });
    }

    @Test
    void reversePathsNameThePortAndOnALanTheSender() {
        forEachNetwork(
                false,
                (plain, campus) ->
                        forEachPair(
                                plain,
                                (at, ingress) ->
                                        plain.trees.forEach(
                                                tree ->
                                                        checkReversePath(
                                                                campus, tree, at, ingress))));
    }

    @Test
    void eachTreeIsPrunedToTheMembersOfALabel() {
        forEachNetwork(
                false,
                (plain, campus) -> {
                    for (RBridge at : plain.reached) {
                        for (String label : PlainNetwork.LABELS) {
                            if (!at.singleTag) {
                                checkPruning(plain, campus, at, label);
                            }
                        }
                    }
                });
    }

    @Test
    void aLabelReachesWhereNoRouteAndNoTreeMeetsASingleTagRBridge() {
        forEachNetwork(
                false,
                (plain, campus) ->
                        forEachPair(
                                plain,
                                (one, other) -> {
                                    for (String label : List.of("vlan:1", "3.3")) {
                                        boolean expected =
                                                plain.distance(one, other) >= 0
                                                        && plain.distance(other, one) >= 0
                                                        && plain.routeCarries(label, one, other)
                                                        && plain.routeCarries(label, other, one)
                                                        && plain.treesFor(label).stream()
                                                                .allMatch(
                                                                        tree ->
                                                                                tree.carries(
                                                                                        label, one,
                                                                                        other));
                                        assertThat(
                                                        campus.planner.reaches(
                                                                campus.device(one),
                                                                campus.device(other),
                                                                Label.parse(label)))
                                                .as("%s from %s to %s", label, one, other)
                                                .isEqualTo(expected);
                                    }
                                }));
    }

    @Test
    void aRouteCarriesNoLabelOntoALinkWithASingleTagRBridge() {
        Set<Boolean> seen = ConcurrentHashMap.newKeySet();
        forEachNetwork(
                false,
                (plain, campus) ->
                        forEachPair(
                                plain,
                                (from, to) -> {
                                    if (from.owner == Owner.FIRST) {
                                        checkLabelsOnRoutes(plain, campus, from, to, seen);
                                    }
                                }));
        assertThat(seen).containsExactlyInAnyOrder(true, false);
    }

    /** A route that loses the label further on may drop it at once. */
    private static void checkLabelsOnRoutes(
            PlainRouting plain, PeeringCampus campus, RBridge from, RBridge to, Set<Boolean> seen) {
        boolean allowed =
                plain.nextHops(from, to).stream().allMatch(step -> plain.carries("3.3", step.link));
        if (allowed && !plain.routeCarries("3.3", from, to)) {
            return;
        }
        for (int egress : to.nicknames.keySet()) {
            campus.entry(from, PlanKey.route(Nickname.of(egress)), Route.class)
                    .ifPresent(
                            route -> {
                                assertThat(route.carriesLabels())
                                        .as("from %s to %s", from, to)
                                        .isEqualTo(allowed);
                                seen.add(allowed);
                            });
        }
    }

    private static void checkReversePath(
            PeeringCampus campus, PlainTree tree, RBridge at, RBridge ingress) {
        Step step = tree.path(at, ingress).get(0);
        for (int name : ingress.nicknames.keySet()) {
            ReversePath expected =
                    ImmutableReversePath.of(name(tree), Nickname.of(name), port(step))
                            .withSender(
                                    step.link.metrics.size() > 2 ? mac(step.to, step.link) : null);
            assertThat(campus.entry(at, expected.key(), ReversePath.class))
                    .as("at %s", at)
                    .contains(expected);
        }
    }

    /** Our switch has branches only where a member's frames pass it. */
    private static void checkPruning(
            PlainRouting plain, PeeringCampus campus, RBridge at, String label) {
        List<RBridge> members =
                plain.reached.stream()
                        .filter(each -> each.labels.contains(label))
                        .collect(toImmutableList());
        Optional<Flood> flood = campus.flood(at, Label.parse(label), Optional.empty());
        boolean everyTree = !campus.owns(at) || !members.stream().allMatch(campus::owns);
        boolean carries = members.contains(at);
        for (PlainTree tree : plain.treesFor(label)) {
            Set<PortNumber> expected = new HashSet<>();
            for (RBridge member : members) {
                if (member != at && tree.carries(label, at, member)) {
                    expected.add(port(tree.path(at, member).get(0)));
                }
            }
            if (campus.owns(at) && !members.contains(at) && expected.size() < 2) {
                expected.clear();
            }
            int chosen = campus.planner.treeOf(Label.parse(label));
            if (everyTree
                    || tree.number == flood.map(found -> found.tree().number()).orElse(chosen)) {
                carries |= !expected.isEmpty();
                assertThat(
                                flood.map(found -> PeeringCampus.branches(found, name(tree)))
                                        .orElse(List.of()))
                        .as("%s at %s on tree %s", label, at, tree.number)
                        .filteredOn(port -> port.toLong() < PeeringCampus.INNER_PORTS)
                        .containsExactlyInAnyOrderElementsOf(expected);
            }
        }
        if (campus.owns(at)) {
            assertThat(flood.isPresent()).isEqualTo(carries);
            flood.ifPresent(
                    found ->
                            assertThat(found.otherTrees())
                                    .hasSize(everyTree ? plain.treesFor(label).size() - 1 : 0));
        }
        flood.ifPresent(found -> assertThat(found.served()).isEqualTo(members.contains(at)));
    }

    private static Tree name(PlainTree tree) {
        return ImmutableTree.of(tree.number, Nickname.of(tree.nickname));
    }

    private static PortNumber port(Step step) {
        return PortNumber.portNumber(step.link.number);
    }

    private static void forEachPair(PlainRouting plain, BiConsumer<RBridge, RBridge> check) {
        for (RBridge one : plain.reached) {
            plain.reached.stream()
                    .filter(other -> other != one)
                    .forEach(other -> check.accept(one, other));
        }
    }

    private static void forEachNetwork(
            boolean bareLans, BiConsumer<PlainRouting, PeeringCampus> check) {
        forEachSeed(
                random -> {
                    PlainNetwork network = new PlainNetwork(random, bareLans);
                    PeeringCampus campus = new PeeringCampus(network, Owner.FIRST);
                    campus.flush();
                    check.accept(new PlainRouting(network), campus);
                });
    }
}
