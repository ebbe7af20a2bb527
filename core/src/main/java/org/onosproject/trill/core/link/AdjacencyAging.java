package org.onosproject.trill.core.link;

import java.util.List;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.link.model.Adjacency;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.VlanPair;

/** Expires what a port has heard: adjacencies, the VLANs that they join, and foreign RBridges. */
final class AdjacencyAging {
    private final Context context;
    private final DirtyPorts dirtyPorts;

    AdjacencyAging(Context context, DirtyPorts dirtyPorts) {
        this.context = context;
        this.dirtyPorts = dirtyPorts;
    }

    /** Call it once in each probe interval. */
    void age(Port port) {
        boolean flooded = port.policer().wasExceededSince(context.now() - context.holdingTime());
        for (Adjacency adjacency : List.copyOf(port.hears())) {
            Port sender = adjacency.sender();
            dirtyPorts.markIf(
                    adjacency.echo().checkFailure(context.probeInterval(), context.tickInterval()),
                    port);
            dirtyPorts.markIf(
                    port.rbridge().isSynchronized() && !sender.rbridge().isSynchronized(), port);
            if (!flooded && !sender.mayForwardUnheard() && !port.mayForwardUnheard()) {
                expire(adjacency);
            }
        }
        if (!flooded) {
            dirtyPorts.markIf(port.externalNeighbors().expire(port.rbridge().time()), port);
            dirtyPorts.markIf(port.vlanMappings().expire(port.rbridge().time()), port);
            port.foreignForwarders().expire();
        }
    }

    private void expire(Adjacency adjacency) {
        boolean guarded = adjacency.receiver().link().isGuarded();
        for (VlanPair pair : adjacency.joinedVlans().expire(context.holdingTime())) {
            if (guarded) {
                parted(adjacency, VlanSet.of(pair.sent()), VlanSet.of(pair.arrived()));
            }
            dirtyPorts.markIf(pair.sent() != pair.arrived(), adjacency.receiver());
        }
        if (adjacency.hasExpired(context.holdingTime())) {
            if (guarded && adjacency.joinedVlans().isWhole()) {
                parted(adjacency, VlanSet.ALL, VlanSet.ALL);
            }
            dirtyPorts.forget(adjacency);
        }
    }

    /** The stations that one side has learned may be on the other side. */
    private void parted(Adjacency adjacency, VlanSet atSender, VlanSet atReceiver) {
        dirtyPorts.flushMacs(adjacency.sender(), atSender);
        dirtyPorts.flushMacs(adjacency.receiver(), atReceiver);
    }
}
