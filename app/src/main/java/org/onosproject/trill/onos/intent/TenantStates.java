package org.onosproject.trill.onos.intent;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.config.Tenants;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableTenantView;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TenantView;

/** Works out each tenant's state from the stored requests and from what the switches confirm. */
final class TenantStates {
    /** Up to this many tenants, asking for each one's label costs less than asking for all. */
    private static final int FEW = 8;

    private final TrillService trill;

    private StoredConfig stored = StoredConfig.empty();
    private SortedMap<String, TenantRecord> records = new TreeMap<>();

    /** The latest version that the campus is known to have converged on. */
    private long confirmed;

    private List<String> waitingFor = List.of();

    TenantStates(TrillService trill) {
        this.trill = trill;
    }

    /** The stored tenants, by name. */
    synchronized SortedMap<String, TenantRecord> records() {
        StoredConfig now = trill.config();
        if (!now.equals(stored)) {
            records = Collections.unmodifiableSortedMap(Tenants.records(now));
            // A backup that is restored may take the version back.
            confirmed = now.version() < stored.version() ? 0 : confirmed;
            stored = now;
        }
        return records;
    }

    /** The tenants that pass a test, by name, without their gates and stations. */
    synchronized Map<String, TenantView> judge(Predicate<TenantRecord> wanted) {
        List<TenantRecord> chosen =
                records().values().stream().filter(wanted).collect(toImmutableList());
        Map<String, TenantView> views = new LinkedHashMap<>();
        if (chosen.isEmpty()) {
            return views;
        }
        if (confirmed < stored.version()) {
            Confirmation answer = trill.whenConfirmed(stored.version(), Duration.ZERO).join();
            confirmed = answer.confirmed() ? stored.version() : confirmed;
            waitingFor =
                    answer.waitingFor().isEmpty()
                            ? Lists.transform(
                                    answer.unconfirmed(),
                                    device -> device + " has not confirmed its rules")
                            : answer.waitingFor();
        }
        Map<DeviceId, RBridgeView> rbridges =
                Maps.uniqueIndex(trill.rbridges(), RBridgeView::device);
        Map<Label, ConflictView> conflicts = new HashMap<>();
        trill.conflicts()
                .forEach(
                        conflict ->
                                conflict.labels().forEach(label -> conflicts.put(label, conflict)));
        chosen.forEach(
                record -> views.put(record.request().name(), judge(record, rbridges, conflicts)));
        return views;
    }

    private TenantView judge(
            TenantRecord record,
            Map<DeviceId, RBridgeView> rbridges,
            Map<Label, ConflictView> conflicts) {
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
            DeviceId device = endpoint.port().deviceId();
            RBridgeView rbridge = rbridges.get(device);
            if (rbridge == null || rbridge.state() != RBridgeView.State.UP) {
                String state =
                        rbridge == null
                                ? "not an RBridge of this campus"
                                : TrillJson.word(rbridge.state());
                return view.state(IntentState.INSTALLING).reason(device + " is " + state).build();
            }
        }
        if (record.since() > confirmed) {
            return view.state(IntentState.INSTALLING)
                    .reason(waitingFor.isEmpty() ? null : String.join("; ", waitingFor))
                    .build();
        }
        return view.state(IntentState.INSTALLED).build();
    }

    /** Adds the health, the open gates and the stations, which cost more than the state. */
    List<TenantView> complete(List<TenantView> views) {
        return withHealth(withLabels(views));
    }

    private List<TenantView> withHealth(List<TenantView> views) {
        if (views.isEmpty()) {
            return views;
        }
        Map<String, TenantHealth> health =
                trill.health(views.stream().map(TenantView::name).collect(toImmutableSet()));
        return views.stream()
                .map(view -> withHealth(view, health.get(view.name())))
                .collect(toImmutableList());
    }

    private static TenantView withHealth(TenantView view, @Nullable TenantHealth health) {
        return health == null
                ? view
                : ImmutableTenantView.copyOf(view)
                        .withHealth(health.level())
                        .withHealthReason(health.reason());
    }

    /** Adds what the labels say: which gates are open, and how many stations there are. */
    private List<TenantView> withLabels(List<TenantView> views) {
        Map<Label, LabelView> labels = new HashMap<>();
        Stream<Query> queries =
                views.size() > FEW
                        ? Stream.of(Query.all())
                        : views.stream()
                                .filter(view -> view.label() != null)
                                .map(view -> ImmutableQuery.builder().label(view.label()).build());
        queries.forEach(
                query ->
                        trill.labels(query)
                                .items()
                                .forEach(label -> labels.put(label.label(), label)));
        return views.stream()
                .map(view -> withLabel(view, labels.get(view.label())))
                .collect(toImmutableList());
    }

    private static TenantView withLabel(TenantView view, @Nullable LabelView label) {
        return label == null
                ? view
                : ImmutableTenantView.copyOf(view)
                        .withOpen(label.open())
                        .withStations(label.stations());
    }

    static boolean passes(TenantRecord record, Query query) {
        Tenant inForce = record.inForce();
        Tenant tenant = inForce != null ? inForce : record.request();
        boolean anywhere = query.port() == null && query.device() == null;
        return (query.label() == null || Objects.equals(query.label(), tenant.label()))
                && (anywhere
                        || tenant.endpoints().stream()
                                .anyMatch(endpoint -> query.passes(endpoint.port())));
    }
}
