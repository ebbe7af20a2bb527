package org.onosproject.trill.core.route;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Nickname;

/**
 * U-turn alternates: repairs in the switch for routes that have no loop-free alternate, as on a
 * ring.
 *
 * <p>When its only next hop is down, an RBridge hands a frame to a neighbour that routes through
 * it. That neighbour can tell, because the frame arrives from its own next hop. It passes the frame
 * further back in the same way, or to an RBridge whose shortest paths avoid the failure. Only our
 * own switches pass a frame back.
 */
public final class UTurnAlternates {
    /** The most RBridges that pass a frame back: enough for a ring of 18. */
    private static final int MAX_TURNS = 8;

    private final Graph graph;
    private final Paths paths;
    private final List<ToEgress> byEgress = new ArrayList<>();

    /** For each RBridge, the arcs that a detour may take, in the order in which they are tried. */
    private final List<List<Arc>> preferences = new ArrayList<>();

    public UTurnAlternates(Graph graph, Paths paths) {
        this.graph = graph;
        this.paths = paths;
        List<List<Integer>> exposed = new ArrayList<>();
        for (int index = 0; index < graph.size(); index++) {
            preferences.add(prefer(index));
            exposed.add(new ArrayList<>());
        }
        for (int from : graph.own().toArray()) {
            Integer boxed = from;
            for (int egress : paths.unprotected(from)) {
                exposed.get(egress).add(boxed);
            }
        }
        for (int egress = 0; egress < graph.size(); egress++) {
            byEgress.add(new ToEgress(egress, exposed.get(egress)));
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
     * The RBridges whose part in a detour differs from that in an earlier graph, which has the
     * egress too.
     */
    public BitSet changedSince(UTurnAlternates earlier, Renumbering renumbering, int egress) {
        ToEgress now = byEgress.get(egress);
        ToEgress then = earlier.byEgress.get(renumbering.former(egress));
        BitSet changed =
                differences(now.uTurns, then.uTurns, renumbering, UTurnAlternates::sameHop);
        changed.or(differences(now.turns, then.turns, renumbering, UTurnAlternates::sameTurns));
        return changed;
    }

    /**
     * Orders an RBridge's arcs. Each RBridge breaks ties differently, so that the turns are spread
     * over the neighbours.
     */
    private List<Arc> prefer(int from) {
        if (graph.node(from).foreign()) {
            return List.of();
        }
        int own = graph.nickname(from).value();
        return graph.arcs(from).stream()
                .filter(Arc::carriesLabels)
                .sorted(
                        comparingLong(Arc::cost)
                                .thenComparingInt(arc -> tieBreaker(arc.to()) ^ own))
                .collect(toImmutableList());
    }

    private int tieBreaker(int index) {
        Nickname nickname = graph.node(index).nickname();
        return nickname == null ? 0 : nickname.value();
    }

    private static <V> BitSet differences(
            Map<Integer, V> now,
            Map<Integer, V> then,
            Renumbering renumbering,
            BiPredicate<V, V> same) {
        BitSet changed = new BitSet();
        now.keySet().forEach(changed::set);
        then.forEach(
                (old, earlier) -> {
                    int index = renumbering.current(old);
                    if (index != Renumbering.ABSENT) {
                        V value = now.get(index);
                        changed.set(index, value == null || !same.test(value, earlier));
                    }
                });
        return changed;
    }

    private static boolean sameHop(Arc arc, Arc old) {
        return arc.port().equals(old.port()) && arc.farMac().equals(old.farMac());
    }

    private static boolean sameTurns(Map<PortNumber, Arc> turns, Map<PortNumber, Arc> olds) {
        for (Map.Entry<PortNumber, Arc> turn : turns.entrySet()) {
            Arc old = olds.get(turn.getKey());
            if (old == null || !sameHop(turn.getValue(), old)) {
                return false;
            }
        }
        return turns.size() == olds.size();
    }

    /** The detours to one egress. */
    private final class ToEgress {
        final Map<Integer, Arc> uTurns = new HashMap<>();
        final Map<Integer, Map<PortNumber, Arc>> turns = new HashMap<>();
        private final int egress;

        /** Takes the switches that have one next hop and no loop-free alternate. */
        ToEgress(int egress, List<Integer> exposed) {
            this.egress = egress;
            // The RBridges nearest to the egress come first, because a detour round a trunk also
            // serves the trunks that lead only to it.
            exposed.sort(comparingLong(from -> paths.distance(from, egress)));
            exposed.forEach(this::protect);
        }

        private void protect(int origin) {
            Map<PortNumber, Arc> passing = turns.get(origin);
            if (passing != null) {
                uTurns.put(origin, Iterables.getOnlyElement(passing.values()));
                return;
            }
            Deque<Step> open = new ArrayDeque<>(List.of(new Step(origin, null, null)));
            while (!open.isEmpty()) {
                Step step = open.remove();
                for (Arc arc : preferences.get(step.at)) {
                    if (!leadsBack(step.at, arc)) {
                        continue;
                    }
                    Step next = new Step(arc.to(), arc, step);
                    Arc exit = exit(origin, next.at);
                    if (exit != null) {
                        uTurns.put(origin, lay(next, exit));
                        return;
                    }
                    if (next.turned < MAX_TURNS && paths.hasOneNextHop(next.at, egress)) {
                        open.add(next);
                    }
                }
            }
        }

        /**
         * Whether the arc is a cable to a switch of ours that has this one as a next hop over it.
         */
        private boolean leadsBack(int from, Arc arc) {
            return arc.lan() == Arc.NO_LAN
                    && !graph.node(arc.to()).foreign()
                    && !graph.overloaded(arc.to())
                    && !graph.overloaded(from)
                    && paths.distance(arc.to(), egress)
                            == arc.reverseCost() + paths.distance(from, egress);
        }

        /** An arc to a neighbour that reaches the egress without the origin. */
        private @Nullable Arc exit(int origin, int at) {
            for (Arc arc : preferences.get(at)) {
                if (paths.avoids(arc.to(), origin, egress)
                        && paths.mayRepair(origin, arc, egress)) {
                    return arc;
                }
            }
            return null;
        }

        /** Notes the turn at each step of a detour, and returns its first arc. */
        private Arc lay(Step last, Arc exit) {
            Arc onward = exit;
            for (Step step = last; step.previous != null; step = step.previous) {
                Arc by = requireNonNull(step.by);
                turns.computeIfAbsent(step.at, absent -> new HashMap<>()).put(by.farPort(), onward);
                onward = by;
            }
            return onward;
        }
    }

    /** An RBridge that a frame reaches on its way back. */
    private static final class Step {
        final int at;
        final @Nullable Arc by;
        final @Nullable Step previous;
        final int turned;

        Step(int at, @Nullable Arc by, @Nullable Step previous) {
            this.at = at;
            this.by = by;
            this.previous = previous;
            turned = previous == null ? 0 : previous.turned + 1;
        }
    }
}
