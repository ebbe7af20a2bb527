package org.onosproject.trill.route;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.PortNumber;

/**
 * U-turn alternates: repairs in the switch for routes that have no loop-free alternate, as on a
 * ring.
 *
 * <p>When its only next hop is down, an RBridge hands a frame to a neighbour that routes through
 * it. That neighbour can tell, because the frame arrives from its own next hop. It passes the frame
 * further back in the same way, or to an RBridge whose shortest paths avoid the failure.
 */
public final class Detours {
    /** The most RBridges that pass a frame back: enough for a ring of 18. */
    private static final int MAX_TURNS = 8;

    private final Graph graph;
    private final Paths paths;
    private final List<ToEgress> byEgress = new ArrayList<>();

    public Detours(Graph graph, Paths paths) {
        this.graph = graph;
        this.paths = paths;
        for (int egress = 0; egress < graph.size(); egress++) {
            byEgress.add(new ToEgress(egress));
        }
    }

    /** Where an RBridge sends frames for the egress when its only next hop is down. */
    public Optional<Arc> uTurn(int from, int egress) {
        return Optional.ofNullable(byEgress.get(egress).uTurns.get(from));
    }

    /**
     * Where an RBridge sends frames for the egress that come back, by the port that they arrive on.
     */
    public Map<PortNumber, Arc> turns(int at, int egress) {
        return Collections.unmodifiableMap(byEgress.get(egress).turns.getOrDefault(at, Map.of()));
    }

    /**
     * The RBridges whose part in a detour differs from that in an earlier graph of the same nodes.
     */
    public BitSet changedSince(Detours earlier, int egress) {
        BitSet changed = new BitSet();
        markDifferences(byEgress.get(egress).uTurns, earlier.byEgress.get(egress).uTurns, changed);
        markDifferences(byEgress.get(egress).turns, earlier.byEgress.get(egress).turns, changed);
        return changed;
    }

    private static <V> void markDifferences(
            Map<Integer, V> one, Map<Integer, V> other, BitSet marks) {
        Sets.symmetricDifference(one.entrySet(), other.entrySet())
                .forEach(e -> marks.set(e.getKey()));
    }

    /** The detours to one egress. */
    private final class ToEgress {
        final Map<Integer, Arc> uTurns = new HashMap<>();
        final Map<Integer, Map<PortNumber, Arc>> turns = new HashMap<>();
        private final int egress;

        ToEgress(int egress) {
            this.egress = egress;
            List<Integer> exposed = new ArrayList<>();
            for (int from = 0; from < graph.size(); from++) {
                if (paths.hasOneNextHop(from, egress) && !paths.hasAlternate(from, egress)) {
                    exposed.add(from);
                }
            }
            // Nearest first: a detour round a trunk also goes round those that lead only to it.
            exposed.sort(comparingLong(from -> paths.distance(from, egress)));
            exposed.forEach(this::protect);
        }

        private void protect(int origin) {
            Map<PortNumber, Arc> passing = turns.get(origin);
            if (passing != null) {
                uTurns.put(origin, Iterables.getOnlyElement(passing.values()));
                return;
            }
            List<Step> reached = List.of(new Step(origin, null, null));
            for (int turned = 0; turned < MAX_TURNS && !reached.isEmpty(); turned++) {
                List<Step> further = new ArrayList<>();
                for (Step step : reached) {
                    for (Arc arc : graph.arcs(step.at)) {
                        if (leadsBack(step.at, arc)) {
                            further.add(new Step(arc.to(), arc, step));
                        }
                    }
                }
                if (leave(origin, further)) {
                    return;
                }
                further.removeIf(step -> !paths.hasOneNextHop(step.at, egress));
                reached = further;
            }
        }

        /**
         * Whether the arc is a cable to a neighbour that has this RBridge as a next hop over it.
         */
        private boolean leadsBack(int from, Arc arc) {
            return arc.lan() == Arc.NO_LAN
                    && arc.carriesLabels()
                    && paths.distance(arc.to(), egress)
                            == arc.cost() + paths.distance(from, egress);
        }

        /** Ends the detour at the best of these RBridges that has a way out, if any has. */
        private boolean leave(int origin, List<Step> steps) {
            Step best = null;
            Arc bestExit = null;
            for (Step step : steps) {
                Arc exit = best == null || rank(step) < rank(best) ? exit(origin, step.at) : null;
                if (exit != null) {
                    best = step;
                    bestExit = exit;
                }
            }
            if (best == null) {
                return false;
            }
            Arc onward = requireNonNull(bestExit);
            for (Step step = best; step.previous != null; step = step.previous) {
                Arc by = requireNonNull(step.by);
                turns.computeIfAbsent(step.at, absent -> new HashMap<>()).put(by.farPort(), onward);
                onward = by;
            }
            uTurns.put(origin, onward);
            return true;
        }

        /**
         * Drained RBridges last. Otherwise it varies with the egress, to spread the turns' rules.
         */
        private int rank(Step step) {
            Node node = graph.node(step.at);
            int spread = node.nickname().value() ^ graph.node(egress).nickname().value();
            return node.drained() ? spread + (1 << Short.SIZE) : spread;
        }

        /** The cheapest arc to a neighbour that reaches the egress without the origin. */
        private @Nullable Arc exit(int origin, int at) {
            Arc best = null;
            for (Arc arc : graph.arcs(at)) {
                if (arc.carriesLabels()
                        && paths.avoids(arc.to(), origin, egress)
                        && (best == null || paths.cost(arc, egress) < paths.cost(best, egress))) {
                    best = arc;
                }
            }
            return best;
        }
    }

    /** An RBridge that a frame reaches on its way back. */
    private static final class Step {
        final int at;
        final @Nullable Arc by;
        final @Nullable Step previous;

        Step(int at, @Nullable Arc by, @Nullable Step previous) {
            this.at = at;
            this.by = by;
            this.previous = previous;
        }
    }
}
