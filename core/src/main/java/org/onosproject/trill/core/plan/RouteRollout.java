package org.onosproject.trill.core.plan;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.route.Arc;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Renumbering;

/**
 * Brings unicast routes to their targets in an order that never loops, whatever the order in which
 * switches apply their updates.
 *
 * <p>A switch takes a new next hop only when every route that may be in use beyond it, confirmed or
 * not, leads strictly nearer to the egress. Such a hop closes no cycle. The switch nearest to the
 * egress can always move, so each wave makes progress. A foreign RBridge confirms nothing, and is
 * taken to have its target route already.
 */
final class RouteRollout {
    /** The worst that can happen to a frame that is sent to a switch, from best to worst. */
    private enum Risk {
        DELIVERS,
        MAY_DROP,
        MAY_LOOP
    }

    private final Switches switches;

    /** By egress, the roll-outs that have not ended. */
    private final Map<Integer, ToEgress> due = new TreeMap<>();

    /** The egresses whose routes may be able to take a step. */
    private final BitSet ready = new BitSet();

    /** For each switch, the egresses whose routes may take a step once it confirms. */
    private final Map<SwitchPlan, BitSet> heldBy = new HashMap<>();

    RouteRollout(Switches switches) {
        this.switches = switches;
    }

    boolean holding() {
        return !due.isEmpty();
    }

    void retarget(RoutingChange change) {
        Graph graph = switches.routing().graph();
        Renumbering renumbering = change.renumbering();
        BitSet own = new BitSet();
        graph.own().forEach(own::set);
        Map<Integer, ToEgress> unfinished = new HashMap<>(due);
        due.clear();
        ready.clear();
        heldBy.clear();
        List<BitSet> rerouted = change.rerouted();
        for (int egress = 0; egress < graph.size(); egress++) {
            BitSet waiting = rerouted.get(egress);
            ToEgress still = unfinished.get(renumbering.former(egress));
            if (still != null) {
                waiting.or(renumbering.current(still.waiting));
            }
            waiting.and(own);
            if (graph.node(egress).nickname() != null && !waiting.isEmpty()) {
                due.put(egress, new ToEgress(waiting));
                ready.set(egress);
            }
        }
        for (int old : renumbering.left()) {
            Nickname nickname = change.earlier().graph().node(old).nickname();
            if (nickname != null && graph.holder(nickname).isEmpty()) {
                PlanKey key = PlanKey.route(nickname);
                own.stream().forEach(index -> switches.at(index).remove(key));
            }
        }
    }

    /** The switch has confirmed an update, or is no longer waited for. */
    void release(SwitchPlan plan) {
        BitSet held = heldBy.remove(plan);
        if (held != null) {
            ready.or(held);
        }
    }

    /** A switch has connected or is sent its whole plan, so it may lack routes that it had. */
    void doubt() {
        due.values().forEach(rollout -> rollout.delivering.clear());
    }

    /** Makes every change that is safe now. Returns the switches that it rerouted, by egress. */
    Map<Integer, BitSet> advance() {
        Map<Integer, BitSet> rerouted = new HashMap<>();
        for (int egress : ready.stream().toArray()) {
            ToEgress rollout = due.get(egress);
            if (rollout != null) {
                rerouted.put(egress, new Wave(egress, rollout).run());
                if (rollout.waiting.isEmpty()) {
                    due.remove(egress);
                }
            }
        }
        ready.clear();
        return rerouted;
    }

    /** What the waves of one egress pass on to each other. */
    private static final class ToEgress {
        /** The switches that may not have their target route. */
        final BitSet waiting;

        /** The targets of those that a wave has held back. */
        final Map<Integer, Route> targets = new HashMap<>();

        /** The switches that are known to deliver. No step puts that at risk again. */
        final BitSet delivering = new BitSet();

        ToEgress(BitSet waiting) {
            this.waiting = waiting;
        }
    }

    /** One step of the routes to one egress. */
    private final class Wave {
        private final Routing routing = switches.routing();
        private final ToEgress rollout;
        private final BitSet mayDrop = new BitSet();
        private final BitSet mayLoop = new BitSet();
        private final int egress;
        private final PlanKey key;

        /** The switches whose unconfirmed updates this wave has had to allow for. */
        private final Set<SwitchPlan> unconfirmed = new HashSet<>();

        Wave(int egress, ToEgress rollout) {
            this.rollout = rollout;
            this.egress = egress;
            key = PlanKey.route(routing.graph().nickname(egress));
            rollout.delivering.set(egress);
        }

        /**
         * Takes the switches nearest to the egress first, so that a switch's risk is computed only
         * after its own step. Returns those whose routes changed.
         */
        BitSet run() {
            BitSet waiting = rollout.waiting;
            BitSet rerouted = new BitSet();
            List<Integer> order = waiting.stream().boxed().collect(Collectors.toList());
            order.sort(comparingLong(this::distance));
            for (int index : order) {
                Route target = rollout.targets.remove(index);
                if (target == null) {
                    target = routing.route(index, egress).orElse(null);
                }
                SwitchPlan plan = switches.at(index);
                Route current = (Route) plan.get(key);
                if (Objects.equals(current, target)) {
                    waiting.clear(index);
                    continue;
                }
                Route step = target == null ? null : stepTowards(index, current, target);
                if (step == null ? plan.remove(key) : plan.put(step)) {
                    rerouted.set(index);
                }
                if (target == null || target.equals(step)) {
                    waiting.clear(index);
                } else {
                    rollout.targets.put(index, target);
                }
            }
            if (!waiting.isEmpty()) {
                for (SwitchPlan plan : unconfirmed) {
                    heldBy.computeIfAbsent(plan, absent -> new BitSet()).set(egress);
                }
            }
            return rerouted;
        }

        private @Nullable Route stepTowards(int index, @Nullable Route current, Route target) {
            List<Hop> working = new ArrayList<>(current == null ? List.of() : current.nextHops());
            working.removeIf(hop -> routing.arc(index, hop) == null);
            // A switch that still has a working next hop replaces it only with one that is known to
            // deliver.
            Risk tolerated = working.isEmpty() ? Risk.MAY_DROP : Risk.DELIVERS;
            List<Hop> safe = new ArrayList<>(target.nextHops());
            if (!safe.removeIf(
                    hop -> worse(risk(index, hop), hairpin(index, hop)).compareTo(tolerated) > 0)) {
                return target;
            }
            // The old route stays while it can: its turns and alternates may be carrying a repair.
            if (!safe.isEmpty() && !new HashSet<>(working).containsAll(safe)) {
                return routing.route(index, egress, safe, List.of());
            }
            if (working.isEmpty() || working.equals(requireNonNull(current).nextHops())) {
                return current;
            }
            return routing.route(index, egress, working, List.of());
        }

        /**
         * A switch cannot send a frame back onto the LAN that it came from, so the other RBridges
         * there must first stop sending to it. Their own targets are nearer, and do not wait for
         * it. Without a pseudonode such a target may be this switch, and waiting would never end.
         */
        private Risk hairpin(int index, Hop hop) {
            int lan =
                    routing.graph().isOnLan(index)
                            ? requireNonNull(routing.arc(index, hop)).lan()
                            : Arc.NO_LAN;
            if (lan == Arc.NO_LAN) {
                return Risk.DELIVERS;
            }
            for (Arc peer : routing.graph().arcs(index)) {
                if (peer.lan() == lan && maySendOver(peer.to(), lan, index)) {
                    // If the peer still has its old route, it takes its step later in this wave.
                    unconfirmed.add(switches.at(peer.to()));
                    return Risk.MAY_DROP;
                }
            }
            return Risk.DELIVERS;
        }

        private boolean maySendOver(int from, int lan, int to) {
            if (routing.graph().node(from).foreign()
                    || routing.paths().nextHops(from, egress).stream()
                            .anyMatch(arc -> arc.lan() == lan && arc.to() == to)) {
                return false;
            }
            SwitchPlan plan = switches.at(from);
            return plan.isConnected()
                    && Stream.concat(
                                    Stream.of(Optional.ofNullable(plan.get(key))),
                                    plan.formerRoutes(key).stream())
                            .flatMap(Optional::stream)
                            .flatMap(route -> ((Route) route).nextHops().stream())
                            .map(hop -> routing.arc(from, hop))
                            .anyMatch(arc -> arc != null && arc.lan() == lan && arc.to() == to);
        }

        /** A hop whose trunk has gone counts as a risk: it may still carry, or come back. */
        private Risk risk(int from, Hop hop) {
            Arc arc = routing.arc(from, hop);
            return arc == null || distance(arc.to()) >= distance(from)
                    ? Risk.MAY_LOOP
                    : risk(arc.to());
        }

        private Risk risk(int index) {
            if (rollout.delivering.get(index)) {
                return Risk.DELIVERS;
            } else if (mayDrop.get(index)) {
                return Risk.MAY_DROP;
            } else if (mayLoop.get(index)) {
                return Risk.MAY_LOOP;
            }
            Risk worst = routing.graph().node(index).foreign() ? targetRisk(index) : ownRisk(index);
            rollout.delivering.set(index, worst == Risk.DELIVERS);
            mayDrop.set(index, worst == Risk.MAY_DROP);
            mayLoop.set(index, worst == Risk.MAY_LOOP);
            return worst;
        }

        private Risk targetRisk(int index) {
            Risk worst = Risk.DELIVERS;
            for (Arc arc : routing.paths().nextHops(index, egress)) {
                worst = worse(worst, risk(arc.to()));
            }
            return worst;
        }

        private Risk ownRisk(int index) {
            SwitchPlan plan = switches.at(index);
            Risk worst =
                    rollout.waiting.get(index)
                            ? routeRisk(index, (Route) plan.get(key))
                            : targetRisk(index);
            for (Optional<PlanEntry> former : plan.formerRoutes(key)) {
                Risk risk = routeRisk(index, (Route) former.orElse(null));
                if (risk != Risk.DELIVERS) {
                    unconfirmed.add(plan);
                    worst = worse(worst, risk);
                }
            }
            return worst;
        }

        /** A switch that will never have a route is not worth waiting for. */
        private Risk routeRisk(int index, @Nullable Route route) {
            if (route == null) {
                return routing.paths().nextHops(index, egress).isEmpty()
                        ? Risk.DELIVERS
                        : Risk.MAY_DROP;
            }
            Risk worst = Risk.DELIVERS;
            for (Hop hop : route.nextHops()) {
                worst = worse(worst, risk(index, hop));
            }
            return worst;
        }

        private long distance(int index) {
            return routing.paths().distance(index, egress);
        }
    }

    private static Risk worse(Risk one, Risk other) {
        return one.compareTo(other) >= 0 ? one : other;
    }
}
