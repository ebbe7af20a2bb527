package org.onosproject.trill.core.plan;

import static org.onosproject.trill.core.route.Renumbering.ABSENT;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.onosproject.trill.core.route.DistributionTree;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Renumbering;

/**
 * How a routing differs from the one before. If the two cannot be compared, every RBridge counts as
 * having left and joined.
 */
final class RoutingChange {
    private final Routing earlier;
    private final Routing routing;
    private final boolean comparable;
    private final Renumbering renumbering;
    private final List<BitSet> moved = new ArrayList<>();

    RoutingChange(Routing earlier, Routing routing) {
        this.earlier = earlier;
        this.routing = routing;
        Graph graph = routing.graph();
        Graph old = earlier.graph();
        Renumbering byName = new Renumbering(graph, old, RoutingChange::hasSameNames);
        comparable =
                graph.profile() == old.profile()
                        && graph.standard() == old.standard()
                        && routing.forest().trees().size() == earlier.forest().trees().size()
                        && areStrangers(byName.joined());
        renumbering = comparable ? byName : new Renumbering(graph, old, (node, former) -> false);
        if (comparable) {
            for (DistributionTree tree : routing.forest().trees()) {
                moved.add(tree.movedSince(earlier(tree), renumbering));
            }
        }
    }

    Routing earlier() {
        return earlier;
    }

    /** The earlier tree of the same number, in a comparable change. */
    DistributionTree earlier(DistributionTree tree) {
        return earlier.forest().trees().get(tree.number() - 1);
    }

    /**
     * Whether devices, nicknames and tree numbers mean the same in both, so that differences can be
     * taken. RBridges may have joined and left.
     */
    boolean isComparable() {
        return comparable;
    }

    Renumbering renumbering() {
        return renumbering;
    }

    /** In a comparable change, the RBridges that are new or have another way to a tree's root. */
    BitSet moved(DistributionTree tree) {
        return moved.get(tree.number() - 1);
    }

    /** For each egress, the RBridges whose route to it may have changed. */
    List<BitSet> rerouted() {
        List<BitSet> changed = routing.paths().changedSince(earlier.paths(), renumbering);
        for (int egress = 0; egress < changed.size(); egress++) {
            if (renumbering.former(egress) != ABSENT) {
                changed.get(egress)
                        .or(
                                routing.uTurnAlternates()
                                        .changedSince(
                                                earlier.uTurnAlternates(), renumbering, egress));
            }
        }
        return changed;
    }

    /** Whether the earlier graph has neither the device nor the nickname of any of these. */
    private boolean areStrangers(int[] indexes) {
        Graph old = earlier.graph();
        for (int index : indexes) {
            Node node = routing.graph().node(index);
            if (old.indexOf(node.device()) >= 0
                    || (node.nickname() != null && old.holder(node.nickname()).isPresent())) {
                return false;
            }
        }
        return true;
    }

    /** A node's drain flag and its priority appear in no entry. They affect paths and trees. */
    private static boolean hasSameNames(Node one, Node other) {
        return Objects.equals(one.nickname(), other.nickname())
                && one.systemId() == other.systemId()
                && one.singleTag() == other.singleTag()
                && one.foreign() == other.foreign();
    }
}
