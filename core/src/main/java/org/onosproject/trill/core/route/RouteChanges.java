package org.onosproject.trill.core.route;

import static org.onosproject.trill.core.route.Renumbering.ABSENT;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Finds the routes whose next hops or alternates may differ between two graphs. */
final class RouteChanges {
    private final Graph graph;
    private final Paths paths;
    private final Graph earlierGraph;
    private final Paths earlier;
    private final Renumbering renumbering;
    private final List<BitSet> byEgress = new ArrayList<>();

    /** The RBridges of which any route may differ. */
    private final BitSet everyEgress = new BitSet();

    RouteChanges(Paths paths, Paths earlier, Renumbering renumbering) {
        this.paths = paths;
        this.earlier = earlier;
        this.renumbering = renumbering;
        graph = paths.graph();
        earlierGraph = earlier.graph();
    }

    /** For each egress, the RBridges whose way to it may differ. */
    List<BitSet> find() {
        for (int egress = 0; egress < graph.size(); egress++) {
            byEgress.add(new BitSet());
        }
        // Whether an alternate is safe there also depends on the trunks far beyond it.
        if (graph.mayLoseFrames() || earlierGraph.mayLoseFrames()) {
            everyEgress.set(0, graph.size());
        } else {
            Arrays.stream(renumbering.joined()).forEach(everyEgress::set);
            for (int index = 0; index < graph.size(); index++) {
                if (renumbering.former(index) == ABSENT) {
                    byEgress.get(index).set(0, graph.size());
                } else {
                    compareArcs(index);
                    compareDistancesTo(index);
                }
            }
        }
        byEgress.forEach(sources -> sources.or(everyEgress));
        return byEgress;
    }

    /** A route depends on the RBridge's own distance, and on those of its neighbours. */
    private void compareDistancesTo(int egress) {
        long[] now = paths.distancesTo(egress);
        long[] then = earlier.distancesTo(renumbering.former(egress));
        BitSet sources = byEgress.get(egress);
        for (int from = 0; from < now.length; from++) {
            int old = renumbering.former(from);
            if (old != ABSENT && now[from] != then[old]) {
                sources.set(from);
                for (Arc arc : graph.arcs(from)) {
                    sources.set(arc.to());
                }
            }
        }
    }

    /** Both lists are in port order. */
    private void compareArcs(int from) {
        int oldFrom = renumbering.former(from);
        List<Arc> olds = earlierGraph.arcs(oldFrom);
        int next = 0;
        for (Arc arc : graph.arcs(from)) {
            while (next < olds.size() && precedes(olds.get(next), arc)) {
                markRemoved(from, olds.get(next++));
            }
            if (next < olds.size() && renumbering.same(arc, olds.get(next))) {
                int oldTo = olds.get(next++).to();
                if (paths.distance(arc.to(), from) != earlier.distance(oldTo, oldFrom)) {
                    everyEgress.set(from);
                }
            } else {
                markAdded(from, arc);
            }
        }
        olds.subList(next, olds.size()).forEach(old -> markRemoved(from, old));
    }

    private boolean precedes(Arc old, Arc arc) {
        int order = Long.compare(old.port().toLong(), arc.port().toLong());
        return order < 0 || (order == 0 && renumbering.current(old.to()) < arc.to());
    }

    /** An arc is neither a next hop nor an alternate if the neighbour may route back. */
    private void markAdded(int from, Arc arc) {
        for (int egress = 0; egress < graph.size(); egress++) {
            if (paths.avoids(arc.to(), from, egress)) {
                byEgress.get(egress).set(from);
            }
        }
    }

    private void markRemoved(int from, Arc old) {
        for (int egress = 0; egress < graph.size(); egress++) {
            int oldEgress = renumbering.former(egress);
            if (oldEgress != ABSENT
                    && earlier.avoids(old.to(), renumbering.former(from), oldEgress)) {
                byEgress.get(egress).set(from);
            }
        }
    }
}
