package org.onosproject.trill.plan;

import static java.util.Comparator.comparingLong;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.route.Arc;

/**
 * Brings unicast routes to their targets in an order that never loops, whatever the order in which
 * switches apply their updates.
 *
 * <p>A switch takes a new next hop only when every route that may be in use beyond it, confirmed or
 * not, leads strictly nearer to the egress. Such a hop closes no cycle. The switch nearest to the
 * egress can always move, so each wave makes progress.
 */
final class RouteRollout {
    /** What may become of a frame that is handed to a switch, from best to worst. */
    private enum Outlook {
        DELIVERS,
        MAY_DROP,
        MAY_LOOP
    }

    private final Switches switches;

    /** For each egress, the switches that may not have their target route to it. */
    private final Map<Integer, BitSet> due = new TreeMap<>();

    RouteRollout(Switches switches) {
        this.switches = switches;
    }

    boolean holding() {
        return !due.isEmpty();
    }

    void retarget(Routing earlier) {
        Routing routing = switches.routing();
        int size = routing.graph().size();
        if (routing.comparableTo(earlier)) {
            List<BitSet> changed = routing.paths().changedSince(earlier.paths());
            for (int egress = 0; egress < size; egress++) {
                due.computeIfAbsent(egress, absent -> new BitSet()).or(changed.get(egress));
            }
            return;
        }
        due.clear();
        Set<PlanKey> known = new HashSet<>();
        for (int egress = 0; egress < size; egress++) {
            known.add(PlanKey.route(routing.graph().node(egress).nickname()));
            due.computeIfAbsent(egress, absent -> new BitSet()).set(0, size);
        }
        for (int index = 0; index < size; index++) {
            switches.at(index).removeIf(PlanKey.Kind.ROUTE, key -> !known.contains(key));
        }
    }

    /** Makes every change that is safe now, and returns the switches whose routes changed. */
    BitSet advance() {
        BitSet rerouted = new BitSet();
        due.forEach((egress, waiting) -> new Wave(egress, rerouted).run(waiting));
        due.values().removeIf(BitSet::isEmpty);
        return rerouted;
    }

    /** One step of the routes to one egress. */
    private final class Wave {
        private final Routing routing = switches.routing();
        private final @Nullable Outlook[] outlooks = new Outlook[routing.graph().size()];
        private final int egress;
        private final PlanKey key;
        private final BitSet rerouted;

        Wave(int egress, BitSet rerouted) {
            this.egress = egress;
            this.rerouted = rerouted;
            key = PlanKey.route(routing.graph().node(egress).nickname());
            outlooks[egress] = Outlook.DELIVERS;
        }

        /** Nearest first, so that a switch's outlook is taken only after its own step. */
        void run(BitSet waiting) {
            List<Integer> order = waiting.stream().boxed().collect(Collectors.toList());
            order.sort(comparingLong(this::distance));
            for (int index : order) {
                Route target = routing.route(index, egress).orElse(null);
                Route step = target == null ? null : stepTowards(index, target);
                SwitchPlan plan = switches.at(index);
                if (step == null ? plan.remove(key) : plan.put(step)) {
                    rerouted.set(index);
                }
                waiting.set(index, !Objects.equals(step, target));
            }
        }

        private @Nullable Route stepTowards(int index, Route target) {
            Route current = (Route) switches.at(index).get(key);
            List<Hop> working = new ArrayList<>(current == null ? List.of() : current.nextHops());
            working.removeIf(hop -> routing.arc(index, hop) == null);
            // A switch that still has a way gives it up only for one that is known to deliver.
            Outlook tolerated = working.isEmpty() ? Outlook.MAY_DROP : Outlook.DELIVERS;
            List<Hop> safe = new ArrayList<>();
            for (Hop hop : target.nextHops()) {
                if (working.contains(hop) || outlook(index, hop).compareTo(tolerated) <= 0) {
                    safe.add(hop);
                }
            }
            if (safe.size() == target.nextHops().size()) {
                return target;
            }
            List<Hop> meanwhile = safe.isEmpty() ? working : safe;
            // With nothing better, the old route stays: its alternates may be carrying the traffic.
            return meanwhile.isEmpty() || (current != null && meanwhile.equals(current.nextHops()))
                    ? current
                    : ImmutableRoute.of(target.egress(), meanwhile, List.of());
        }

        /** A hop whose trunk has gone counts as a risk: it may still carry, or come back. */
        private Outlook outlook(int from, Hop hop) {
            Arc arc = routing.arc(from, hop);
            return arc == null || distance(arc.to()) >= distance(from)
                    ? Outlook.MAY_LOOP
                    : outlook(arc.to());
        }

        private Outlook outlook(int index) {
            Outlook worst = outlooks[index];
            if (worst == null) {
                worst = Outlook.DELIVERS;
                for (Optional<PlanEntry> route : switches.at(index).possibleRoutes(key)) {
                    if (route.isEmpty()) {
                        worst = worse(worst, Outlook.MAY_DROP);
                        continue;
                    }
                    for (Hop hop : ((Route) route.get()).nextHops()) {
                        worst = worse(worst, outlook(index, hop));
                    }
                }
                outlooks[index] = worst;
            }
            return worst;
        }

        private long distance(int index) {
            return routing.paths().distance(index, egress);
        }
    }

    private static Outlook worse(Outlook one, Outlook other) {
        return one.compareTo(other) >= 0 ? one : other;
    }
}
