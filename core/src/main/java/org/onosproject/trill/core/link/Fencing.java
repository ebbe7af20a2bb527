package org.onosproject.trill.core.link;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Decides when the gates of a switch that is out of touch can be disregarded.
 *
 * <p>Such a switch sends no Hellos but may go on forwarding, so a second forwarder could close a
 * loop through it. That loop needs two ways into the switch. Its neighbours take away its trunks;
 * and of its shared LANs, at most one may still lead to it. Switches that are out of touch and have
 * trunks to each other count as one, an island.
 */
public final class Fencing {
    private final Context context;

    public Fencing(Context context) {
        this.context = context;
    }

    /** Gathers what the ports that are in touch have seen of the ones that are not. */
    void observe(Link link) {
        for (Port port : link.ports()) {
            if (port.rbridge().isInTouch()) {
                port.whereabouts().clear();
                continue;
            }
            List<Adjacency> witnesses =
                    port.heardBy().stream()
                            .filter(
                                    each ->
                                            each.receiver().rbridge().isInTouch()
                                                    && each.receiver().canHear())
                            .collect(toImmutableList());
            // A switch whose channel works is alive, though it may be slow to confirm its plan.
            boolean unreachable = !port.rbridge().isConnected() || port.rbridge().isStalled();
            boolean silent =
                    unreachable
                            && !witnesses.isEmpty()
                            && witnesses.stream().allMatch(this::hearsNothing);
            long patience = context.config().fenceAfter().toMillis();
            boolean overdue = witnesses.stream().anyMatch(each -> each.watchedFor() > patience);
            Whereabouts known = port.whereabouts();
            known.set(known.isSilent() || silent, known.isOverdue() || overdue);
        }
    }

    private boolean hearsNothing(Adjacency witness) {
        return witness.unansweredFor() > context.holdingTime()
                && !witness.receiver()
                        .budget()
                        .wasExceededSince(context.now() - context.holdingTime());
    }

    /**
     * Whether it is out of touch, and no switch that is in touch takes TRILL Data from its island.
     */
    public boolean isFenced(RBridge rbridge) {
        return island(rbridge).stream().noneMatch(RBridge::isInTouch);
    }

    /** Whether another port should be appointed in its place. */
    boolean isAbandoned(Port port) {
        return (port.whereabouts().isSilent() || port.whereabouts().isOverdue())
                && isFenced(port.rbridge());
    }

    /** Whether another port may forward, whatever this one's gates are doing. */
    boolean isHarmless(Port port) {
        return isAbandoned(port) && (port.whereabouts().isSilent() || secondLan(port).isEmpty());
    }

    String whyItMayForward(Port port) {
        if (port.rbridge().isInTouch()) {
            return port + " has not yet confirmed that its gate is shut";
        }
        return secondLan(port)
                .filter(other -> isAbandoned(port))
                .map(
                        other ->
                                port
                                        + " has lost the controller but still forwards, and so does "
                                        + other
                                        + " on another shared LAN: a new forwarder could close a loop through them."
                                        + " Reconnect that switch, unplug one of those ports, or power it off")
                .orElse(
                        port
                                + " has lost the controller, may still forward, and is not yet fenced");
    }

    private Optional<Port> secondLan(Port port) {
        return island(port.rbridge()).stream()
                .flatMap(rbridge -> rbridge.ports().stream())
                .filter(other -> other != port && other.link().isShared())
                .filter(
                        other ->
                                !other.whereabouts().isSilent()
                                        && !other.gates().mayBeOpen().isEmpty())
                .findFirst();
    }

    /** The island, together with the switches in touch that still take its TRILL Data. */
    private static Set<RBridge> island(RBridge start) {
        Set<RBridge> found = new LinkedHashSet<>(List.of(start));
        Deque<RBridge> next = new ArrayDeque<>(found);
        while (!next.isEmpty()) {
            RBridge rbridge = next.remove();
            if (rbridge.isInTouch()) {
                continue;
            }
            for (Port port : rbridge.ports()) {
                for (Port peer : port.trunk().mayAccept()) {
                    if (peer.isUp()
                            && peer.trunk().mayAccept().contains(port)
                            && found.add(peer.rbridge())) {
                        next.add(peer.rbridge());
                    }
                }
            }
        }
        return found;
    }
}
