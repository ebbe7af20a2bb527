package org.onosproject.trill.core.campus;

import java.util.LinkedHashSet;
import java.util.Set;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.Planner;

/**
 * The ports that have not come to rest since they appeared, or since their switch restarted. What
 * was known of a tenant before then says nothing of its endpoints on these ports.
 */
final class NewPorts {
    private final RBridges rbridges;
    private final PortInventory inventory;
    private final Planner planner;
    private final Convergence convergence;
    private final UnconfirmedEntries unconfirmed;
    private final Set<ConnectPoint> ports = new LinkedHashSet<>();

    NewPorts(
            RBridges rbridges,
            PortInventory inventory,
            Planner planner,
            Convergence convergence,
            UnconfirmedEntries unconfirmed) {
        this.rbridges = rbridges;
        this.inventory = inventory;
        this.planner = planner;
        this.convergence = convergence;
        this.unconfirmed = unconfirmed;
    }

    /** Call it before the inventory hears of the list. */
    void listed(DeviceId device, Set<PortNumber> all) {
        all.stream()
                .map(number -> new ConnectPoint(device, number))
                .filter(port -> !inventory.isListed(port))
                .forEach(ports::add);
    }

    void restarted(RBridge rbridge) {
        rbridge.ports().forEach(port -> ports.add(port.id()));
    }

    boolean contains(ConnectPoint port) {
        return ports.contains(port);
    }

    /** Call it after a flush. No port is at rest while the paths to it may still be forming. */
    void update() {
        ports.removeIf(port -> !inventory.exists(port));
        if (!ports.isEmpty()
                && unconfirmed.isEmpty()
                && !planner.rollingOut()
                && !convergence.isForming()) {
            ports.removeIf(this::isAtRest);
        }
    }

    private boolean isAtRest(ConnectPoint id) {
        return rbridges.get(id.deviceId()).filter(RBridge::isSynchronized).isPresent()
                && rbridges.port(id)
                        .filter(Port::isUp)
                        .map(
                                port ->
                                        !port.isListening()
                                                && port.gates().opening().isEmpty()
                                                && convergence.waitsOf(port).isEmpty())
                        .orElse(true);
    }
}
