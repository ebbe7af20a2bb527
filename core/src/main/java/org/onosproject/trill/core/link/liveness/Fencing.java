package org.onosproject.trill.core.link.liveness;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.trill.core.link.model.Adjacency;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortLiveness;
import org.onosproject.trill.core.link.model.RBridge;

/**
 * Decides when the gates of an unsynchronized switch can be disregarded.
 *
 * <p>Such a switch sends no Hellos but may go on forwarding, so a second forwarder could close a
 * loop through it. That loop needs two ways into the switch. The switch is <em>fenced</em> once its
 * neighbours have stopped using its trunks. After that, at most one shared LAN may still lead to
 * it. Unsynchronized switches with trunks between them are treated as one, called an
 * <em>island</em>.
 */
public final class Fencing {
    private final Context context;

    public Fencing(Context context) {
        this.context = context;
    }

    /**
     * Updates the liveness of the link's ports on unsynchronized switches, from what the other
     * ports have observed.
     */
    public void observe(Link link) {
        for (Port port : link.ports()) {
            if (port.rbridge().isSynchronized()) {
                port.liveness().clear();
                continue;
            }
            List<Adjacency> observers =
                    port.heardBy().stream()
                            .filter(
                                    each ->
                                            each.receiver().rbridge().isSynchronized()
                                                    && each.receiver().canHear())
                            .collect(toImmutableList());
            // A switch whose channel works is alive, though it may be slow to confirm its plan.
            boolean unreachable = !port.rbridge().isConnected() || port.rbridge().isStalled();
            boolean silent =
                    unreachable
                            && !observers.isEmpty()
                            && observers.stream().allMatch(this::hearsNothing);
            long fenceAfter = context.config().fenceAfter().toMillis();
            boolean overdue =
                    observers.stream().anyMatch(each -> each.echo().watchedFor() > fenceAfter);
            PortLiveness known = port.liveness();
            known.set(known.isSilent() || silent, known.isOverdue() || overdue);
        }
    }

    private boolean hearsNothing(Adjacency observer) {
        return observer.echo().unansweredFor() > context.holdingTime()
                && !observer.receiver()
                        .policer()
                        .wasExceededSince(context.now() - context.holdingTime());
    }

    /**
     * Whether the switch is unsynchronized, and no synchronized switch accepts TRILL Data from its
     * island.
     */
    public boolean isFenced(RBridge rbridge) {
        return island(rbridge).stream().noneMatch(RBridge::isSynchronized);
    }

    /**
     * Whether no frame passes between the switch and the synchronized ones, whatever its own rules
     * are.
     */
    public boolean isCutOff(RBridge rbridge) {
        return rbridge.isSynchronized()
                ? peers(rbridge).findAny().isEmpty()
                        && rbridge.ports().stream()
                                .allMatch(
                                        port ->
                                                port.peering().accepts().isEmpty()
                                                        && port.peering().isConfirmed())
                : isFenced(rbridge);
    }

    /** Whether another port should be appointed in its place. */
    public boolean isAbandoned(Port port) {
        return (port.liveness().isSilent() || port.liveness().isOverdue())
                && isFenced(port.rbridge());
    }

    /** Whether another port may forward, whatever this one's gates are doing. */
    public boolean isHarmless(Port port) {
        return isAbandoned(port) && (port.liveness().isSilent() || secondLan(port).isEmpty());
    }

    public String whyItMayForward(Port port) {
        if (port.rbridge().isSynchronized()) {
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
                .filter(
                        other ->
                                other != port
                                        && (other.link().isShared()
                                                || other.link().ports().size() > 1))
                .filter(
                        other ->
                                !other.liveness().isSilent()
                                        && !other.gates().mayBeOpen().isEmpty())
                .findFirst();
    }

    /**
     * The switch's island, together with the synchronized switches that still accept its TRILL
     * Data.
     */
    private static Set<RBridge> island(RBridge start) {
        Set<RBridge> found = new LinkedHashSet<>(List.of(start));
        Deque<RBridge> next = new ArrayDeque<>(found);
        while (!next.isEmpty()) {
            RBridge rbridge = next.remove();
            if (rbridge.isSynchronized()) {
                continue;
            }
            peers(rbridge).filter(found::add).forEach(next::add);
        }
        return found;
    }

    /** The switches with which it may still exchange TRILL Data. */
    private static Stream<RBridge> peers(RBridge rbridge) {
        return rbridge.ports().stream()
                .flatMap(
                        port ->
                                port.trunk().mayAccept().stream()
                                        .filter(
                                                peer ->
                                                        peer.isUp()
                                                                && peer.trunk()
                                                                        .mayAccept()
                                                                        .contains(port)))
                .map(Port::rbridge);
    }
}
