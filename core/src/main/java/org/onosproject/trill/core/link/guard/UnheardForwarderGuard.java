package org.onosproject.trill.core.link.guard;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.ForeignForwarder;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.SystemId;

/**
 * Keeps us from closing a loop through a foreign forwarder that has lost its control plane. A
 * switch of another campus then sends no Hellos but forwards as it was last told, and still answers
 * echoes.
 *
 * <p>A loop needs two ways to that switch. So we take over its VLANs only when no route leads to it
 * any more, and then on only one link for each label.
 */
public final class UnheardForwarderGuard implements BlockingRule {
    private final Context context;
    private final DirtyPorts dirtyPorts;
    private final NavigableSet<Port> watching = new TreeSet<>(Port.ORDER);

    /**
     * The foreign RBridges that our routes lead to, each with the time at which that ended, if it
     * has.
     */
    private final Map<SystemId, Long> routedUntil = new HashMap<>();

    private final Set<Port> peeringPorts = new HashSet<>();

    UnheardForwarderGuard(Context context, DirtyPorts dirtyPorts) {
        this.context = context;
        this.dirtyPorts = dirtyPorts;
    }

    public void setRouted(Set<SystemId> routed) {
        routedUntil.replaceAll((system, until) -> Math.min(until, context.now()));
        routed.forEach(system -> routedUntil.put(system, Long.MAX_VALUE));
    }

    void update(Port port) {
        if (port.isUp() && !port.foreignForwarders().unheard().isEmpty()) {
            watching.add(port);
        } else {
            watching.remove(port);
        }
        if (!port.peering().isConfirmed()) {
            peeringPorts.add(port);
        }
    }

    /**
     * The other side's switches get a Hello interval to follow its LSPs, and ours must have
     * confirmed whom they accept.
     */
    void tick() {
        peeringPorts.removeIf(
                port -> port.peering().isConfirmed() || !port.isUp() || port.rbridge().isLost());
        if (peeringPorts.isEmpty()) {
            routedUntil.values().removeIf(until -> until < context.now() - context.helloInterval());
        }
        watching.forEach(dirtyPorts::mark);
    }

    @Override
    public List<BlockReason> blockReasons(Port port) {
        List<BlockReason> blocks = new ArrayList<>();
        for (ForeignForwarder forwarder : port.foreignForwarders().unheard()) {
            SystemId system = SystemId.of(forwarder.system());
            String silent =
                    "the foreign RBridge " + system + " sends no Hellos but still forwards, and ";
            if (routedUntil.containsKey(system)) {
                blocks.add(
                        BlockReason.of(
                                forwarder.vlans(),
                                ForwarderView.State.CONFLICT,
                                silent + "a route leads to it"));
            }
            for (Port other : watching.headSet(port, false)) {
                if (other.link() != port.link()) {
                    Set<Label> there =
                            other.foreignForwarders().unheard().stream()
                                    .flatMap(each -> labels(other, each))
                                    .collect(toImmutableSet());
                    blocks.add(
                            BlockReason.of(
                                    forwarder
                                            .vlans()
                                            .filter(
                                                    vlan ->
                                                            there.contains(
                                                                    port.config().label(vlan))),
                                    ForwarderView.State.CONFLICT,
                                    silent + "may be joined to the link at " + other));
                }
            }
        }
        return blocks;
    }

    private static Stream<Label> labels(Port port, ForeignForwarder forwarder) {
        return forwarder.vlans().intersect(port.config().vlans()).stream()
                .mapToObj(port.config()::label);
    }
}
