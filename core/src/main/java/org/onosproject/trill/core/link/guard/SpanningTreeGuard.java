package org.onosproject.trill.core.link.guard;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Sets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.ImmutableBlockReason;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.Bpdu;

/**
 * Keeps a bridge's second uplink shut until the bridge forwards.
 *
 * <p>A spanning tree bridge passes no frames for two Forward Delays after a port comes up, which is
 * longer than we listen for Hellos. Two of our ports would take it for two links, and it would
 * close a loop when it starts to forward. But it sends BPDUs meanwhile. So of the ports that hear
 * one root, only one opens for each label until our Hellos have had time to cross.
 */
public final class SpanningTreeGuard implements BlockingRule {
    /** A port whose BPDUs have paused for the default Max Age has been down at the bridge's end. */
    private static final long MAX_AGE = 20_000;

    private static final long DEFAULT_FORWARD_DELAY = 15_000;
    private static final long MAX_FORWARD_DELAY = 30_000;

    private final Context context;
    private final RBridges rbridges;
    private final DirtyPorts dirtyPorts;

    /** The ports whose bridges may not be forwarding yet. */
    private final Set<Port> watched = new LinkedHashSet<>();

    SpanningTreeGuard(Context context, RBridges rbridges, DirtyPorts dirtyPorts) {
        this.context = context;
        this.rbridges = rbridges;
        this.dirtyPorts = dirtyPorts;
    }

    public void heard(Port port, Bpdu bpdu) {
        if (port.guard().noteBpdu() > MAX_AGE) {
            watch(port, affectedVlans(port), Math.min(bpdu.forwardDelay(), MAX_FORWARD_DELAY));
        }
    }

    /**
     * Goes on from an earlier leader, which had heard the port's BPDUs and was watching these
     * VLANs.
     */
    public void resume(Port port, VlanSet vlans) {
        port.guard().noteBpdu();
        watch(port, vlans, DEFAULT_FORWARD_DELAY);
    }

    /**
     * A tenant can forge BPDUs, so they hold up others' VLANs only if no tenant sends untagged, and
     * only at the start.
     */
    private static VlanSet affectedVlans(Port port) {
        int untagged = port.config().untagged();
        boolean whole =
                !port.link().isGuarded()
                        || (port.isListening() && !port.config().endpoints().containsKey(untagged));
        return whole ? VlanSet.ALL : port.config().vlans().filter(vlan -> vlan == untagged);
    }

    private void watch(Port port, VlanSet vlans, long forwardDelay) {
        if (port.guard()
                .bridgeListening()
                .extend(
                        ForwarderView.Timer.VLAN,
                        vlans,
                        2 * forwardDelay + context.holdingTime(),
                        "")) {
            watched.add(port);
            dirtyPorts.mark(port);
        }
    }

    /**
     * These ports' gates depend on each other although their links differ, so they are evaluated
     * until the watch ends.
     */
    void tick() {
        if (watched.isEmpty()) {
            return;
        }
        Set<Optional<String>> roots =
                watched.stream()
                        .map(Port::rootBridge)
                        .filter(Optional::isPresent)
                        .collect(toImmutableSet());
        rbridges.ports()
                .filter(port -> roots.contains(port.rootBridge()))
                .forEach(dirtyPorts::mark);
        watched.forEach(port -> port.guard().bridgeListening().expire());
        watched.removeIf(port -> !port.isUp() || listeningVlans(port).isEmpty());
    }

    @Override
    public List<BlockReason> blockReasons(Port port) {
        if (watched.isEmpty() || port.rootBridge().isEmpty()) {
            return List.of();
        }
        return (watched.contains(port) ? rbridges.ports() : watched.stream())
                .filter(
                        other ->
                                other.link() != port.link()
                                        && other.isForwarding()
                                        && other.rootBridge().equals(port.rootBridge()))
                .map(
                        other ->
                                ImmutableBlockReason.copyOf(
                                                BlockReason.waiting(
                                                        heldBy(other, port),
                                                        other
                                                                + " hears the same spanning tree, whose bridges may still join the two ports"))
                                        .withLasting(port.link().isGuarded()))
                .collect(toImmutableList());
    }

    /**
     * The port's VLANs whose labels the other port has open. If both have one open, the earlier
     * keeps it.
     */
    private static VlanSet heldBy(Port other, Port port) {
        Set<Label> open = labels(other, other.gates().open());
        Set<Label> atRisk =
                Sets.union(
                        labels(port, listeningVlans(port)), labels(other, listeningVlans(other)));
        VlanSet shared =
                port.gates()
                        .appointed()
                        .filter(
                                vlan ->
                                        open.contains(port.config().label(vlan))
                                                && atRisk.contains(port.config().label(vlan)));
        boolean earlier =
                listeningVlans(port).isEmpty()
                        || (!listeningVlans(other).isEmpty()
                                && Port.ORDER.compare(
                                                port.link().ports().get(0),
                                                other.link().ports().get(0))
                                        < 0);
        return earlier ? shared.minus(port.gates().open()) : shared;
    }

    private static VlanSet listeningVlans(Port port) {
        return port.guard().bridgeListening().vlans();
    }

    private static Set<Label> labels(Port port, VlanSet vlans) {
        return vlans.intersect(port.config().vlans()).stream()
                .mapToObj(port.config()::label)
                .collect(toImmutableSet());
    }
}
