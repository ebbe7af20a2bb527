package org.onosproject.trill.core.campus;

import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.config.RBridgeConfig;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.Planner;

/**
 * The ports that have not come to rest since they appeared or were last unfit for a tenant, or
 * since their switch restarted or got another name. What was known of a tenant before then says
 * nothing of its endpoints on these ports.
 */
final class NewPorts {
    private final RBridges rbridges;
    private final PortInventory inventory;
    private final PortBindings bindings;
    private final Planner planner;
    private final Convergence convergence;
    private final UnconfirmedEntries unconfirmed;
    private final Set<ConnectPoint> ports = new LinkedHashSet<>();
    private Map<DeviceId, RBridgeConfig> switches = Map.of();

    NewPorts(
            RBridges rbridges,
            PortInventory inventory,
            PortBindings bindings,
            Planner planner,
            Convergence convergence,
            UnconfirmedEntries unconfirmed) {
        this.rbridges = rbridges;
        this.inventory = inventory;
        this.bindings = bindings;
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

    void addPortsOf(RBridge rbridge) {
        rbridge.ports().forEach(port -> ports.add(port.id()));
    }

    /** A tenant that gives a switch by name follows that name to other ports. */
    void followSwitchNames() {
        Map<DeviceId, RBridgeConfig> next = bindings.effective().rbridges();
        if (!next.equals(switches)) {
            rbridges.all().stream()
                    .filter(
                            rbridge ->
                                    !Objects.equals(
                                            rbridge.config().name(),
                                            switches.getOrDefault(
                                                            rbridge.device(),
                                                            RBridgeConfig.defaults())
                                                    .name()))
                    .forEach(this::addPortsOf);
        }
        switches = next;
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
        rbridges.ports().filter(this::isUnfit).forEach(port -> ports.add(port.id()));
    }

    private boolean isUnfit(Port port) {
        return bindings.isAmbiguous(port.id())
                || (!port.config().endpoints().isEmpty()
                        && (!port.facesStations() || !port.guard().mismatched().isEmpty()));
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
