package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.link.guard.RuleLimitGuard;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.lsdb.SingleTagConflicts;

/**
 * Gives the state of tenants that are in force, and of their endpoints. Each waits only for its own
 * links and for the switches that carry its label. It is valid until the next event.
 */
public final class TenantProgress {
    /** The most causes that a reason gives. */
    private static final int CAUSES = 4;

    private final Context context;
    private final RBridges rbridges;
    private final PortInventory inventory;
    private final PortBindings bindings;
    private final NewPorts newPorts;
    private final SwitchWaits switches;
    private final GateWaits gates;
    private final Supplier<Map<Label, String>> outOfService;
    private final Map<ConnectPoint, List<ConnectPoint>> found = new HashMap<>();
    private final Map<Port, VlanSet> overLimit = new HashMap<>();

    TenantProgress(
            Context context,
            RBridges rbridges,
            PortInventory inventory,
            PortBindings bindings,
            NewPorts newPorts,
            SingleTagConflicts conflicts,
            SwitchWaits switches,
            GateWaits gates) {
        this.context = context;
        this.rbridges = rbridges;
        this.inventory = inventory;
        this.bindings = bindings;
        this.newPorts = newPorts;
        this.switches = switches;
        this.gates = gates;
        outOfService = Suppliers.memoize(() -> outOfService(conflicts.views()));
    }

    private static Map<Label, String> outOfService(List<ConflictView> conflicts) {
        Map<Label, String> reasons = new HashMap<>();
        for (ConflictView conflict : conflicts) {
            String cause =
                    " is out of service while single-tag "
                            + String.join(", ", conflict.announcedBy())
                            + " announces VLAN "
                            + conflict.vlan();
            conflict.labels().forEach(label -> reasons.put(label, cause));
        }
        return reasons;
    }

    /**
     * The tenant must have its label.
     *
     * @param wasInstalled the switches have been seen to hold this request. It then stays INSTALLED
     *     while its gates shut and open again, but not while a switch or a port of its own is
     *     missing or new
     */
    public Progress of(Tenant tenant, boolean wasInstalled) {
        Findings findings = new Findings(requireNonNull(tenant.label()));
        tenant.endpoints().forEach(findings::locate);
        if (findings.mayBeInstalled() && (!wasInstalled || findings.hasNewPort)) {
            findings.addWaits(true);
        }
        return findings.progress(EndpointView.State.INSTALLED);
    }

    /** The tenant's other endpoints do not hold it up. */
    public Progress of(Label label, TenantEndpoint endpoint) {
        Findings findings = new Findings(label);
        findings.locate(endpoint);
        if (findings.ports.isEmpty()) {
            return findings.progress(EndpointView.State.ABSENT);
        }
        if (findings.mayBeInstalled()) {
            findings.addWaits(false);
        }
        return findings.progress(EndpointView.State.INSTALLED);
    }

    /** Those of an endpoint's ports that pass native frames now. */
    public List<Endpoint> open(Label label, TenantEndpoint endpoint) {
        return ports(endpoint.port()).stream()
                .flatMap(id -> rbridges.port(id).filter(Port::isUp).stream())
                .map(port -> PortVlan.of(port, endpoint.vlan()))
                .filter(gate -> gate.isOpen() && gate.label().equals(label))
                .map(PortVlan::endpoint)
                .collect(toImmutableList());
    }

    private List<ConnectPoint> ports(ConnectPoint given) {
        return found.computeIfAbsent(
                given,
                key ->
                        bindings.switches().find(key.deviceId()).isPresent()
                                ? bindings.find(key)
                                : List.of());
    }

    /** Why a port cannot serve an endpoint, however long it waits. */
    private Optional<String> whyUnfit(ConnectPoint id, int vlan, Label label) {
        if (bindings.isAmbiguous(id) && !context.config().port(id).label(vlan).equals(label)) {
            return Optional.of(
                    ProblemCode.PORT_AMBIGUOUS.code()
                            + " at "
                            + TrillJson.text(id)
                            + ": the endpoint conflicts with something else that means this port");
        }
        Port port = rbridges.port(id).filter(Port::isUp).orElse(null);
        if (port != null && !port.facesStations()) {
            return Optional.of(port + TenantCheck.CABLED);
        }
        if (port != null
                && overLimit
                        .computeIfAbsent(port, key -> RuleLimitGuard.shut(context, key))
                        .contains(vlan)) {
            return Optional.of(
                    port + " stays shut: its switch has as many rules as maxRules allows");
        }
        // While a port listens, it may yet find that it has parted from the other.
        return port != null && port.guard().mismatched().contains(vlan) && !port.isListening()
                ? Optional.of(TenantCheck.mismatchAt(port))
                : Optional.empty();
    }

    /** What has been found out about some endpoints of one label. */
    private final class Findings {
        final Label label;
        final List<Endpoint> ports = new ArrayList<>();
        final Set<String> faults = new LinkedHashSet<>();
        final Awaited awaited = new Awaited();

        /** Why frames do not pass, although nothing is awaited. */
        final Set<String> remarks = new LinkedHashSet<>();

        boolean hasNewPort;

        Findings(Label label) {
            this.label = label;
            String conflict = outOfService.get().get(label);
            if (conflict != null) {
                faults.add("label " + label + conflict);
            }
        }

        boolean mayBeInstalled() {
            return faults.isEmpty() && awaited.isNothing();
        }

        /** Finds an endpoint's ports, and what is missing or unfit. */
        void locate(TenantEndpoint endpoint) {
            ConnectPoint given = endpoint.port();
            if (!areSwitchesUp(given.deviceId())) {
                return;
            }
            List<ConnectPoint> ids = ports(given);
            if (ids.isEmpty()) {
                remarks.add(TenantCheck.whyNoPort(given));
            }
            for (ConnectPoint id : ids) {
                if (inventory.isListed(id)) {
                    locate(id, endpoint.vlan());
                } else {
                    awaited.add(inventory.whyNotUp(id));
                }
            }
        }

        private void locate(ConnectPoint id, int vlan) {
            ports.add(Endpoint.of(id, vlan));
            hasNewPort |= newPorts.contains(id);
            whyUnfit(id, vlan, label).ifPresent(faults::add);
            if (!inventory.isUp(id)) {
                remarks.add(inventory.whyNotUp(id));
            }
        }

        /** A pattern waits for the RBridges that it matches, and needs no other switch. */
        private boolean areSwitchesUp(DeviceId given) {
            DeviceId device = bindings.switches().find(given).orElse(given);
            RBridge rbridge = rbridges.get(device).orElse(null);
            if (rbridge != null) {
                return switches.addPresence(rbridge, awaited);
            }
            if (!SwitchNames.isPattern(device)) {
                awaited.add(device, "is not an RBridge of this campus");
                return false;
            }
            boolean up = true;
            for (RBridge each : rbridges.all()) {
                if (bindings.switches().covers(device, each.device())) {
                    up &= switches.addPresence(each, awaited);
                }
            }
            return up;
        }

        void addWaits(boolean wholeLabel) {
            for (Endpoint at : ports) {
                Port port = rbridges.port(at.port()).filter(Port::isUp).orElse(null);
                if (port != null) {
                    gates.add(port, at.vlan(), label, awaited).ifPresent(remarks::add);
                }
            }
            switches.addLabel(label, wholeLabel, awaited);
        }

        Progress progress(EndpointView.State otherwise) {
            if (!faults.isEmpty()) {
                return ImmutableProgress.of(EndpointView.State.FAILED, describe(faults), 0);
            }
            return awaited.isNothing()
                    ? ImmutableProgress.of(otherwise, describe(remarks), awaited.settledAt())
                    : ImmutableProgress.of(
                            EndpointView.State.INSTALLING, describe(awaited.reasons()), 0);
        }

        private @Nullable String describe(Set<String> causes) {
            return causes.isEmpty() ? null : Phrases.some(causes, CAUSES, "; ");
        }
    }
}
