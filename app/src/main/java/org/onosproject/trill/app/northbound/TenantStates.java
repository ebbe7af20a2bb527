package org.onosproject.trill.app.northbound;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.onosproject.net.DeviceId;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.ImmutableTenantView;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.app.cluster.ConvergenceStatus;
import org.onosproject.trill.app.store.TenantIndex;

/** Works out a tenant's state from its stored request and from what the switches have confirmed. */
final class TenantStates {
    private final ConvergenceStatus campus;
    private final Map<Label, ConflictView> conflicts = new HashMap<>();

    /** The configuration that the records were read from. */
    private final TenantIndex stored;

    TenantStates(ConvergenceStatus campus, TenantIndex stored) {
        this.campus = campus;
        this.stored = stored;
        campus.conflicts()
                .forEach(
                        conflict ->
                                conflict.labels().forEach(label -> conflicts.put(label, conflict)));
    }

    /** The view has no health, gates or stations yet. */
    TenantView view(TenantRecord record) {
        ImmutableTenantView.Builder view =
                ImmutableTenantView.builder().name(record.request().name()).stations(0);
        Tenant tenant = record.inForce();
        if (tenant == null) {
            return view.state(IntentState.FAILED).reason(record.conflict()).build();
        }
        view.label(tenant.label()).endpoints(tenant.endpoints());
        if (record.conflict() != null) {
            return view.state(IntentState.FAILED)
                    .reason(record.conflict() + "; the earlier endpoints stay in force")
                    .build();
        }
        ConflictView conflict = conflicts.get(tenant.label());
        if (conflict != null) {
            String reason =
                    String.format(
                            "label %s is out of service while single-tag %s announces VLAN %s",
                            tenant.label(),
                            String.join(", ", conflict.announcedBy()),
                            conflict.vlan());
            return view.state(IntentState.FAILED).reason(reason).build();
        }
        for (TenantEndpoint endpoint : tenant.endpoints()) {
            Optional<String> reason = whyNotUp(endpoint.port().deviceId());
            if (reason.isPresent()) {
                return view.state(IntentState.INSTALLING).reason(reason.get()).build();
            }
        }
        // The first release restored a backup with the version numbers of the cluster that made it.
        if (Math.min(record.since(), stored.version()) > campus.convergedVersion()) {
            List<String> waitingFor = campus.confirmation().waitingFor();
            return view.state(IntentState.INSTALLING)
                    .reason(waitingFor.isEmpty() ? null : String.join("; ", waitingFor))
                    .build();
        }
        return view.state(IntentState.INSTALLED).build();
    }

    /** A pattern waits for the RBridges that it matches, and needs no other switch. */
    private Optional<String> whyNotUp(DeviceId given) {
        if (campus.rbridges().get(given) == RBridgeView.State.UP) {
            return Optional.empty();
        }
        SwitchNames switches = stored.switches();
        Stream<DeviceId> devices =
                SwitchNames.isPattern(given)
                        ? campus.rbridges().keySet().stream()
                                .filter(device -> switches.covers(given, device))
                        : Stream.of(switches.find(given).orElse(given));
        return devices.filter(device -> campus.rbridges().get(device) != RBridgeView.State.UP)
                .findFirst()
                .map(
                        device ->
                                device
                                        + " is "
                                        + Optional.ofNullable(campus.rbridges().get(device))
                                                .map(TrillJson::word)
                                                .orElse("not an RBridge of this campus"));
    }
}
