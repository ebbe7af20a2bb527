package org.onosproject.trill.core.campus;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.core.link.Links;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.trunk.KnownTrunks;

/**
 * Gives the ports their settings, in a safe order, when the configuration or a switch's ports
 * change.
 */
final class Rebinder {
    private final Context context;
    private final RBridges rbridges;
    private final Links links;
    private final KnownTrunks knownTrunks;
    private final PortInventory inventory;
    private final EndpointMeters meters;
    private final Evaluator evaluator;
    private final PortNames names;
    private final PortBindings bindings;
    private final NumberedPorts numbered;
    private final Consumer<CampusConfig> setConfig;

    /** The consumer puts a bound configuration in force. */
    Rebinder(
            Context context,
            RBridges rbridges,
            Links links,
            KnownTrunks knownTrunks,
            PortInventory inventory,
            EndpointMeters meters,
            Evaluator evaluator,
            PortNames names,
            PortBindings bindings,
            NumberedPorts numbered,
            Consumer<CampusConfig> setConfig) {
        this.context = context;
        this.rbridges = rbridges;
        this.links = links;
        this.knownTrunks = knownTrunks;
        this.inventory = inventory;
        this.meters = meters;
        this.evaluator = evaluator;
        this.names = names;
        this.bindings = bindings;
        this.numbered = numbered;
        this.setConfig = setConfig;
    }

    /** Call it before the ports are restored, so that each has the settings that it had. */
    void restore(Snapshot snapshot) {
        names.restore(snapshot.names(), snapshot.ports());
        bindings.rebindAll(bindings.effective());
        numbered.restore(snapshot.numbered());
        if (!bindings.bound().equals(context.config())) {
            setConfig.accept(bindings.bound());
        }
    }

    void configure(CampusConfig effective) {
        if (!effective.equals(bindings.effective())) {
            bindings.configure(effective);
            numbered.configured();
            applyBindings();
        }
    }

    private void applyBindings() {
        if (!bindings.bound().equals(context.config())) {
            // Earlier events must be evaluated under the settings that were in force for them.
            evaluator.reevaluate();
            setConfig.accept(bindings.bound());
        }
    }

    /**
     * Binds a switch's ports to their settings. A port whose number has passed to another interface
     * is shut first. Returns those of them that were up.
     */
    List<Port> bind(DeviceId device, Map<PortNumber, String> portNames) {
        List<Port> shut = new ArrayList<>();
        for (ConnectPoint replaced : names.replacedIn(device, portNames)) {
            inventory.replaced(
                    replaced,
                    names.lastName(replaced),
                    portNames.getOrDefault(replaced.port(), PortSelector.NO_NAME));
            links.mismatches().dismiss(replaced);
            rbridges.port(replaced).filter(Port::isUp).ifPresent(shut::add);
        }
        if (!shut.isEmpty()) {
            shut.forEach(
                    port -> {
                        inventory.changing(port.id(), false);
                        links.portDown(port);
                    });
            evaluator.reevaluate();
        }
        Set<ConnectPoint> changed = names.list(device, portNames);
        rebind(changed);
        numbered.listed(device, changed);
        return shut;
    }

    /** Releases the settings of the deleted ports that no gate, trunk or mismatch depends on. */
    void forgetDeletedPorts() {
        rebind(names.forget(device -> rbridges.get(device).isEmpty(), this::isInUse));
    }

    /**
     * Taps come and go often, so the whole campus is evaluated only if its state depends on one of
     * the ports.
     */
    private void rebind(Set<ConnectPoint> ports) {
        List<ConnectPoint> changed = bindings.bind(ports);
        if (changed.isEmpty()) {
            return;
        }
        if (changed.stream().anyMatch(this::isInUse)
                || !bindings.bound().appointments().equals(context.config().appointments())) {
            applyBindings();
            return;
        }
        context.setConfig(bindings.bound());
        // A switch's configured ports share its meters.
        meters.configure();
        changed.stream()
                .map(ConnectPoint::deviceId)
                .distinct()
                .flatMap(device -> rbridges.get(device).stream())
                .flatMap(rbridge -> rbridge.ports().stream())
                .filter(port -> port.config().vlans().size() > 1)
                .forEach(links::markDirty);
    }

    private boolean isInUse(ConnectPoint port) {
        return rbridges.port(port).isPresent()
                || !knownTrunks.downAt(port).isEmpty()
                || ownsMismatch(port);
    }

    private boolean ownsMismatch(ConnectPoint port) {
        return links.mismatches().all().stream()
                .flatMap(record -> record.mismatches().stream())
                .anyMatch(mismatch -> mismatch.owner().equals(port));
    }
}
