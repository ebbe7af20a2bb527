package org.onosproject.trill.core.plan;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.SetMultimap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.core.route.Arc;
import org.onosproject.trill.core.route.DistributionTree;

/**
 * Changes the distribution trees by breaking before making, so that no frame is duplicated.
 *
 * <p>On a cable the reverse-path check is enough, if a switch never accepts one RBridge's frames on
 * two ports. On a LAN not every switch can tell two senders apart. So the first wave withdraws the
 * reverse paths whose port or sender changes and keeps new LAN ports silent, and the second adds
 * both.
 */
final class TreeRollout {
    private final Switches switches;

    /** The switches that may lack any of their reverse paths. */
    private final Set<SwitchPlan> incomplete = new LinkedHashSet<>();

    /** The reverse paths that the other switches lack. */
    private final Map<SwitchPlan, Map<PlanKey, ReversePath>> missing = new LinkedHashMap<>();

    /** The switches in the first wave that is being made. */
    private final Set<SwitchPlan> breaking = new HashSet<>();

    private final Map<SwitchPlan, Long> awaited = new LinkedHashMap<>();

    /** By tree number, the LAN ports of the trees as the last second wave left them. */
    private SetMultimap<Integer, ConnectPoint> sending = ImmutableSetMultimap.of();

    private SetMultimap<Integer, ConnectPoint> silent = ImmutableSetMultimap.of();
    private boolean holding;

    TreeRollout(Switches switches) {
        this.switches = switches;
    }

    boolean holding() {
        return holding;
    }

    /** Whether a port must not yet send a tree's frames. */
    boolean isSilent(int tree, int index, PortNumber port) {
        return !silent.isEmpty()
                && silent.containsEntry(tree, switches.routing().port(index, port));
    }

    /** Makes the first wave. */
    void retarget(RoutingChange change) {
        Routing routing = switches.routing();
        ReversePathChanges changes = new ReversePathChanges(routing, change);
        missing.keySet().removeIf(plan -> !switches.contains(plan.device()));
        for (int index : routing.graph().own().toArray()) {
            SwitchPlan plan = switches.at(index);
            if (changes.areComparable(index)) {
                changes.forEach(index, (key, path) -> replace(plan, key, path));
            } else {
                incomplete.add(plan);
                missing.remove(plan);
                withdraw(index);
            }
        }
        SetMultimap<Integer, ConnectPoint> wanted = lanPorts();
        silent = HashMultimap.create(wanted);
        sending.forEach(silent::remove);
        if (!silent.isEmpty()) {
            Iterables.concat(sending.values(), wanted.values())
                    .forEach(port -> breaking.add(switches.of(port.deviceId())));
        }
        holding = true;
    }

    /** Makes the second wave if the first is confirmed, and returns whether it did. */
    boolean advance() {
        breaking.forEach(plan -> awaited.put(plan, plan.comingRevision()));
        breaking.clear();
        if (isAwaiting() || !holding) {
            return false;
        }
        for (SwitchPlan plan : incomplete) {
            if (switches.contains(plan.device())) {
                Routing routing = switches.routing();
                routing.reversePaths(routing.graph().indexOf(plan.device())).forEach(plan::put);
            }
        }
        incomplete.clear();
        missing.forEach((plan, paths) -> paths.values().forEach(plan::put));
        missing.clear();
        sending = lanPorts();
        silent = ImmutableSetMultimap.of();
        holding = false;
        return true;
    }

    private void withdraw(int index) {
        SwitchPlan plan = switches.at(index);
        if (plan.all(PlanKey.Kind.REVERSE_PATH).isEmpty()) {
            return;
        }
        Map<PlanKey, ReversePath> wanted =
                Maps.uniqueIndex(switches.routing().reversePaths(index), ReversePath::key);
        if (plan.removeIf(
                PlanKey.Kind.REVERSE_PATH,
                key -> !Objects.equals(plan.get(key), wanted.get(key)))) {
            breaking.add(plan);
        }
    }

    private void replace(SwitchPlan plan, PlanKey key, Optional<ReversePath> path) {
        if (plan.remove(key)) {
            breaking.add(plan);
        }
        missing.computeIfAbsent(plan, absent -> new LinkedHashMap<>())
                .compute(key, (same, old) -> path.orElse(null));
    }

    /** It stops at the first switch that is awaited, because it runs after each confirmation. */
    private boolean isAwaiting() {
        for (Iterator<Map.Entry<SwitchPlan, Long>> waits = awaited.entrySet().iterator();
                waits.hasNext(); ) {
            Map.Entry<SwitchPlan, Long> wait = waits.next();
            if (switches.contains(wait.getKey().device())
                    && wait.getKey().isAwaited(wait.getValue())) {
                return true;
            }
            waits.remove();
        }
        return false;
    }

    private SetMultimap<Integer, ConnectPoint> lanPorts() {
        Routing routing = switches.routing();
        SetMultimap<Integer, ConnectPoint> ports = HashMultimap.create();
        for (DistributionTree tree : routing.forest().trees()) {
            for (int child = 0; child < routing.graph().size(); child++) {
                Arc uplink = tree.uplink(child);
                if (uplink != null && uplink.lan() != Arc.NO_LAN) {
                    ports.put(tree.number(), routing.port(child, uplink.port()));
                    ports.put(tree.number(), routing.port(uplink.to(), uplink.farPort()));
                }
            }
        }
        ports.values().removeIf(port -> !switches.contains(port.deviceId()));
        return ports;
    }
}
