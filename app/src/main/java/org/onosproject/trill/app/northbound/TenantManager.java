package org.onosproject.trill.app.northbound;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableMap.toImmutableMap;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableTenantView;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.app.cluster.ConvergenceStatus;
import org.onosproject.trill.app.cluster.LeaderCall;
import org.onosproject.trill.app.cluster.LeaderRpc;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.ConfigStore;
import org.onosproject.trill.app.store.TenantIndex;

/** Answers for the tenants on this node. */
public final class TenantManager implements TenantService {
    /** Up to this many tenants, asking for each one's label costs less than asking for all. */
    private static final int FEW = 8;

    private final ConfigStore store;
    private final TrillService trill;
    private final LeaderRpc leader;
    private final ConvergenceWaiter convergence;

    /** The configuration last read, with its tenants decoded. */
    private volatile TenantIndex index = new TenantIndex(Catalog.empty());

    public TenantManager(
            Threads threads,
            ConfigStore store,
            TrillService trill,
            LeaderRpc leader,
            ConvergenceWaiter convergence) {
        this.store = store;
        this.trill = trill;
        this.leader = leader;
        this.convergence = convergence;
    }

    @Override
    public Page<TenantView> tenants(Query query) {
        Predicate<Tenant> placed = hasEndpointIn(query);
        List<TenantView> all = computeStates(record -> passes(record, query, placed));
        return new Page<>(complete(Page.of(all, query, Function.identity()).items()), all.size());
    }

    @Override
    public Optional<TenantView> tenant(String name) {
        return complete(computeStates(record -> record.request().name().equals(name))).stream()
                .findAny();
    }

    @Override
    public Map<String, IntentState> states() {
        return computeStates(record -> true).stream()
                .collect(toImmutableMap(TenantView::name, TenantView::state));
    }

    @Override
    public CompletableFuture<Optional<TenantView>> whenSettled(String name, Duration timeout) {
        AtomicBoolean first = new AtomicBoolean(true);
        return convergence
                .when(campus -> isSettled(name, campus, first), timeout)
                .thenApply(campus -> tenant(name));
    }

    /** The store is read once, and again only when the leader has a later version. */
    private boolean isSettled(String name, ConvergenceStatus campus, AtomicBoolean mustRead) {
        try {
            TenantIndex stored =
                    mustRead.get() || index.version() < campus.version() ? read() : index;
            mustRead.set(false);
            TenantRecord record = stored.records().get(name);
            return record == null
                    || new TenantStates(campus, stored).view(record).state()
                            != IntentState.INSTALLING;
        } catch (UnavailableException e) {
            return false;
        }
    }

    private synchronized TenantIndex read() {
        Catalog stored = store.read().catalog();
        if (stored.version() != index.version()) {
            index = new TenantIndex(stored);
        }
        return index;
    }

    private List<TenantView> computeStates(Predicate<TenantRecord> wanted) {
        TenantIndex stored = read();
        List<TenantRecord> chosen =
                stored.records().values().stream().filter(wanted).collect(toImmutableList());
        if (chosen.isEmpty()) {
            return List.of();
        }
        TenantStates states = new TenantStates(leader.ask(LeaderCall.CONVERGENCE), stored);
        return chosen.stream().map(states::view).collect(toImmutableList());
    }

    /** Adds the health, the open gates and the stations, which cost more than the state. */
    private List<TenantView> complete(List<TenantView> views) {
        if (views.isEmpty()) {
            return views;
        }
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
        Map<String, TenantHealth> health =
                trill.health(views.stream().map(TenantView::name).collect(toImmutableSet()));
        return views.stream()
                .map(view -> complete(view, labels.get(view.label()), health.get(view.name())))
                .collect(toImmutableList());
    }

    private static TenantView complete(
            TenantView view, @Nullable LabelView label, @Nullable TenantHealth health) {
        ImmutableTenantView.Builder whole = ImmutableTenantView.builder().from(view);
        if (label != null) {
            whole.open(label.open()).stations(label.stations());
        }
        if (health != null) {
            whole.health(health.level()).healthReason(health.reason());
        }
        return whole.build();
    }

    private static boolean passes(TenantRecord record, Query query, Predicate<Tenant> placed) {
        Tenant tenant = requireNonNullElse(record.inForce(), record.request());
        return (query.label() == null || Objects.equals(query.label(), tenant.label()))
                && placed.test(tenant);
    }

    private Predicate<Tenant> hasEndpointIn(Query query) {
        if (query.port() == null && query.device() == null) {
            return tenant -> true;
        }
        EndpointFilter filter = new EndpointFilter(read().switches(), query, trill);
        return tenant ->
                tenant.endpoints().stream().anyMatch(endpoint -> filter.passes(endpoint.port()));
    }
}
