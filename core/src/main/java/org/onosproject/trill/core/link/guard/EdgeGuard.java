package org.onosproject.trill.core.link.guard;

import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;

/**
 * Watches edge ports. Such a port opens without waiting for the drafts' timers, on the operator's
 * word that no other RBridge port is on its link. If one is heard after all, the timers apply for
 * the time that they have left.
 */
final class EdgeGuard {
    private final Context context;

    EdgeGuard(Context context) {
        this.context = context;
    }

    void update(Link link) {
        for (Port port : link.ports()) {
            VlanSet conflict =
                    port.config().edge() && port.isUp() ? sharedVlans(port) : VlanSet.NONE;
            if (port.guard().edgeConflict().isEmpty() && !conflict.isEmpty()) {
                context.log(
                        EventView.Kind.PORT,
                        "edge-conflict",
                        port,
                        "is an edge port, but shares its link with another RBridge port");
            }
            port.guard().setEdgeConflict(conflict);
            if (!conflict.isEmpty() && port.facesStations()) {
                fallBack(port, conflict);
            }
        }
    }

    /** A tenant that repeats our Hellos on another of its ports affects only its own VLAN. */
    private static VlanSet sharedVlans(Port port) {
        Link link = port.link();
        if (!link.isShared()) {
            return VlanSet.NONE;
        }
        if (!link.isGuarded()) {
            return VlanSet.ALL;
        }
        return port.config()
                .vlans()
                .filter(
                        vlan ->
                                link.segments().containing(PortVlan.of(port, vlan)).stream()
                                        .anyMatch(other -> !port.member().isWith(other.port())));
    }

    private static void fallBack(Port port, VlanSet conflict) {
        for (BlockReason waived : port.guard().waived().blockReasons()) {
            port.timers()
                    .extend(
                            port.link().isGuarded()
                                    ? ForwarderView.Timer.VLAN
                                    : waived.timer().orElseThrow(),
                            waived.vlans().intersect(conflict),
                            waived.left().orElseThrow().toMillis(),
                            waived.reason());
        }
    }
}
