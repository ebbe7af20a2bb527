package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.route.Node;

/**
 * Remembers which foreign RBridges each port has lately shared its link with. A port often becomes
 * forwarder just because such a neighbour has gone, while the LAN's stations are still known behind
 * it.
 */
final class FormerNeighbours {
    /** The time between two looks, in milliseconds. A Holding Time is at least a second. */
    private static final long INTERVAL = 250;

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;

    /** When each port last heard each system ID. Only RBridges that we have a route to are kept. */
    private final Map<Port, Map<Long, Long>> heardAt = new WeakHashMap<>();

    private long nextLook;

    FormerNeighbours(Context context, RBridges rbridges, Planner planner) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
    }

    void update() {
        if (context.now() < nextLook) {
            return;
        }
        nextLook = context.now() + INTERVAL;
        Set<Long> routed =
                planner.graph().nodes().stream()
                        .filter(Node::foreign)
                        .map(Node::systemId)
                        .collect(toImmutableSet());
        if (!routed.isEmpty()) {
            rbridges.ports().forEach(this::note);
        }
        long oldest = context.now() - context.config().stationAge().toMillis();
        for (Map<Long, Long> times : heardAt.values()) {
            times.entrySet()
                    .removeIf(each -> each.getValue() < oldest || !routed.contains(each.getKey()));
        }
        heardAt.values().removeIf(Map::isEmpty);
    }

    private void note(Port port) {
        for (ExternalNeighbor neighbour : port.externalNeighbors().all()) {
            heardAt.computeIfAbsent(port, key -> new HashMap<>())
                    .put(neighbour.systemId().value(), context.now());
        }
    }

    /** The system IDs of the link's foreign RBridges, present and recent. */
    Set<Long> on(Link link) {
        Set<Long> systems = new HashSet<>();
        link.externalNeighbors().forEach(neighbour -> systems.add(neighbour.systemId().value()));
        link.ports().forEach(port -> systems.addAll(heardAt.getOrDefault(port, Map.of()).keySet()));
        return systems;
    }
}
