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
        this.evaluator = evaluator;
        this.names = names;
        this.bindings = bindings;
        this.numbered = numbered;
        this.setConfig = setConfig;
    }

    /** Call it before the ports are restored, so that each has the settings that it had. */
    void restore(Snapshot snapshot) {
        names.restore(snapshot.names(), snapshot.ports());
        bindings.configure(bindings.effective());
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
        bindings.bind(changed);
        numbered.listed(device, changed);
        applyBindings();
        return shut;
    }

    /** Releases the settings of the deleted ports that no gate, trunk or mismatch depends on. */
    void forgetDeletedPorts() {
        Set<ConnectPoint> forgotten =
                names.forget(
                        device -> rbridges.get(device).isEmpty(),
                        port ->
                                rbridges.port(port).isPresent()
                                        || !knownTrunks.downAt(port).isEmpty()
                                        || ownsMismatch(port));
        if (!forgotten.isEmpty()) {
            bindings.bind(forgotten);
            applyBindings();
        }
    }

    private boolean ownsMismatch(ConnectPoint port) {
        return links.mismatches().all().stream()
                .flatMap(record -> record.mismatches().stream())
                .anyMatch(mismatch -> mismatch.owner().equals(port));
    }
}
