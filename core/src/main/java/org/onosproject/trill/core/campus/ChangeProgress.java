package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableMap.toImmutableMap;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Sets;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.Planner;

/**
 * Follows one change, which the campus already has, until the switches that it concerns have
 * confirmed it. A port that is absent or unfit does not hold it up, and neither does a switch that
 * the campus does not know.
 */
public final class ChangeProgress {
    private final ChangeScope scope;
    private final RBridges rbridges;
    private final Planner planner;
    private final PortBindings bindings;
    private final Convergence convergence;
    private final UnconfirmedEntries unconfirmed;
    private final Supplier<SwitchWaits> newSwitchWaits;
    private final Function<SwitchWaits, GateWaits> newGateWaits;

    /**
     * What each switch had been sent when the change's links came to rest. Later changes must not
     * prolong the wait.
     */
    private @Nullable Map<DeviceId, Long> sent;

    ChangeProgress(
            ChangeScope scope,
            RBridges rbridges,
            Planner planner,
            PortBindings bindings,
            Convergence convergence,
            UnconfirmedEntries unconfirmed,
            Supplier<SwitchWaits> newSwitchWaits,
            Function<SwitchWaits, GateWaits> newGateWaits) {
        this.scope = scope;
        this.rbridges = rbridges;
        this.planner = planner;
        this.bindings = bindings;
        this.convergence = convergence;
        this.unconfirmed = unconfirmed;
        this.newSwitchWaits = newSwitchWaits;
        this.newGateWaits = newGateWaits;
    }

    /** Call it after a flush. */
    public Awaited awaited() {
        Awaited awaited = new Awaited();
        SwitchWaits switches = newSwitchWaits.get();
        GateWaits gates = newGateWaits.apply(switches);
        scope.endpoints()
                .forEach(
                        (label, endpoints) -> {
                            endpoints.forEach(
                                    at -> addEndpoint(label, at, switches, gates, awaited));
                            switches.addLabel(label, true, awaited);
                        });
        if (!scope.ports().isEmpty() || !scope.switches().isEmpty()) {
            addSwitches(switches, awaited);
            if (sent == null) {
                addLinks(awaited);
            }
            addUpdates(awaited);
        }
        return awaited;
    }

    private void addEndpoint(
            Label label, Endpoint at, SwitchWaits switches, GateWaits gates, Awaited awaited) {
        switchesOf(at.port().deviceId()).forEach(rbridge -> switches.addPresence(rbridge, awaited));
        for (ConnectPoint id : bindings.findWithDeleted(at.port())) {
            rbridges.get(id.deviceId())
                    .ifPresent(rbridge -> switches.addGate(rbridge, id.port(), at.vlan(), awaited));
            rbridges.port(id)
                    .filter(port -> port.isUp() && port.facesStations())
                    .filter(port -> port.config().label(at.vlan()).equals(label))
                    .ifPresent(port -> gates.add(port, at.vlan(), label, awaited));
        }
    }

    private Stream<RBridge> switchesOf(DeviceId selector) {
        return SwitchNames.isPattern(selector)
                ? rbridges.all().stream()
                        .filter(rbridge -> bindings.switches().covers(selector, rbridge.device()))
                : rbridges.get(selector).stream();
    }

    /** The change's own switches, and those on the trees between them. */
    private void addSwitches(SwitchWaits switches, Awaited awaited) {
        Set<DeviceId> own =
                Stream.concat(
                                scope.switches().stream(),
                                scope.ports().stream().map(ConnectPoint::deviceId))
                        .distinct()
                        .flatMap(this::switchesOf)
                        .map(RBridge::device)
                        .collect(toImmutableSet());
        for (DeviceId device : Sets.union(own, planner.between(own))) {
            rbridges.get(device).ifPresent(rbridge -> switches.addSwitch(rbridge, awaited));
        }
    }

    private void addLinks(Awaited awaited) {
        Stream.concat(
                        scope.ports().stream()
                                .flatMap(given -> bindings.find(given).stream())
                                .flatMap(id -> rbridges.port(id).stream()),
                        scope.switches().stream()
                                .flatMap(this::switchesOf)
                                .flatMap(rbridge -> rbridge.ports().stream()))
                .map(Port::link)
                .distinct()
                .forEach(link -> addLink(link, awaited));
        if (planner.rollingOut()) {
            awaited.add(Convergence.ROLLING_OUT);
        }
    }

    private void addLink(Link link, Awaited awaited) {
        boolean up = link.ports().stream().anyMatch(Port::isUp);
        for (Port port : link.ports()) {
            if (up) {
                convergence.waitsOf(port).forEach(awaited::add);
            }
            // Other gates may open once these are shut.
            if (port.rbridge().isSynchronized() && !port.gates().closing().isEmpty()) {
                awaited.add(port + " has not yet confirmed that its gate is shut");
            }
        }
    }

    /** A port's settings can change the plan of any switch. */
    private void addUpdates(Awaited awaited) {
        if (sent == null && awaited.isNothing()) {
            sent =
                    rbridges.all().stream()
                            .map(RBridge::device)
                            .collect(toImmutableMap(device -> device, planner::revision));
        }
        if (sent != null) {
            sent.forEach(
                    (device, revision) -> {
                        if (rbridges.get(device).filter(ChangeProgress::isInTouch).isPresent()) {
                            awaited.addConfirmation(
                                    device, unconfirmed.settledAt(device, revision));
                        }
                    });
        }
    }

    private static boolean isInTouch(RBridge rbridge) {
        return rbridge.isConnected() && !rbridge.isStalled();
    }
}
