package org.onosproject.trill.core.plan;

import static org.onosproject.trill.core.route.Renumbering.ABSENT;

import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.route.Arc;
import org.onosproject.trill.core.route.DistributionTree;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Renumbering;

/** Finds the reverse paths that differ between two routings, without building the others. */
final class ReversePathChanges {
    private final Routing routing;
    private final RoutingChange change;
    private final Graph graph;
    private final Graph earlier;
    private final Renumbering renumbering;
    private final int[] left;

    ReversePathChanges(Routing routing, RoutingChange change) {
        this.routing = routing;
        this.change = change;
        graph = routing.graph();
        earlier = change.earlier().graph();
        renumbering = change.renumbering();
        left = renumbering.left();
    }

    /** False if the switch is new, or one of its trees has another root. */
    boolean areComparable(int at) {
        int old = renumbering.former(at);
        if (old == ABSENT) {
            return false;
        }
        for (DistributionTree tree : routing.forest().trees()) {
            if (!Routing.name(tree, at).equals(Routing.name(change.earlier(tree), old))) {
                return false;
            }
        }
        return true;
    }

    /** Gives each key of a switch that differs, with its new entry if it has one. */
    void forEach(int at, BiConsumer<PlanKey, Optional<ReversePath>> action) {
        // On a LAN the sender depends on adjacencies that are no part of the tree.
        boolean onLan = graph.isOnLan(at) || earlier.isOnLan(renumbering.former(at));
        for (DistributionTree tree : routing.forest().trees()) {
            Routing.name(tree, at).ifPresent(name -> compare(tree, name, at, onLan, action));
        }
    }

    /** The path between two RBridges stays the same if both keep their ways to the root. */
    private void compare(
            DistributionTree tree,
            Tree name,
            int at,
            boolean onLan,
            BiConsumer<PlanKey, Optional<ReversePath>> action) {
        for (int old : left) {
            Nickname nickname = earlier.node(old).nickname();
            if (nickname != null) {
                action.accept(PlanKey.reversePath(tree.number(), nickname), Optional.empty());
            }
        }
        if (!onLan && change.moved(tree).isEmpty()) {
            return;
        }
        int oldAt = renumbering.former(at);
        int[] arrivals = tree.arrivals(at);
        int[] oldArrivals = change.earlier(tree).arrivals(oldAt);
        IntConsumer compare =
                ingress -> {
                    int old = renumbering.former(ingress);
                    Arc now = arc(graph, at, arrivals[ingress]);
                    Arc then = old == ABSENT ? null : arc(earlier, oldAt, oldArrivals[old]);
                    Nickname nickname = same(now, then) ? null : graph.node(ingress).nickname();
                    if (nickname != null) {
                        action.accept(
                                PlanKey.reversePath(tree.number(), nickname),
                                Optional.ofNullable(now)
                                        .map(arc -> Routing.reversePath(name, nickname, arc)));
                    }
                };
        (onLan || change.moved(tree).get(at)
                        ? IntStream.range(0, graph.size())
                        : change.moved(tree).stream())
                .forEach(compare);
    }

    private static @Nullable Arc arc(Graph of, int at, int arrival) {
        return arrival == DistributionTree.NONE ? null : of.adjacencies(at).get(arrival);
    }

    private static boolean same(@Nullable Arc now, @Nullable Arc then) {
        return (now == null || then == null)
                ? (now == null && then == null)
                : now.port().equals(then.port())
                        && Objects.equals(Routing.sender(now), Routing.sender(then));
    }
}
