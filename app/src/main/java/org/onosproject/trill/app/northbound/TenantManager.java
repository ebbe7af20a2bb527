package org.onosproject.trill.app.northbound;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Metadata;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.app.cluster.ImmutableTenantWait;
import org.onosproject.trill.app.cluster.LeaderCall;
import org.onosproject.trill.app.cluster.LeaderRpc;
import org.onosproject.trill.app.cluster.WaitResult;
import org.onosproject.trill.app.store.ConfigStore;

/**
 * Answers for the tenants on this node. It selects a page from its own copy of the catalog, and the
 * leader describes only what is on the page.
 */
public final class TenantManager implements TenantService {
    /** The most that one call asks the leader to describe, in endpoints. */
    private static final int SLICE = 500;

    private final ConfigStore store;
    private final TrillService trill;
    private final LeaderRpc leader;
    private final ConvergenceWaiter convergence;

    public TenantManager(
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
        Catalog catalog = store.read().catalog();
        Collection<TenantRecord> chosen = searched(named(catalog, query), query.search());
        if (isPlaced(query) || !query.metadata().isEmpty()) {
            Predicate<TenantEndpoint> placed = placeFilter(catalog, query);
            chosen =
                    chosen.stream()
                            .filter(
                                    record ->
                                            Metadata.matches(
                                                    definition(record).metadata(),
                                                    query.metadata()))
                            .filter(
                                    record ->
                                            !isPlaced(query)
                                                    || definition(record).endpoints().stream()
                                                            .anyMatch(placed))
                            .collect(toImmutableList());
        }
        List<TenantView> views = new ArrayList<>();
        List<String> slice = new ArrayList<>();
        int size = 0;
        Iterator<TenantRecord> page =
                Iterables.limit(Iterables.skip(chosen, query.offset()), query.limit()).iterator();
        while (page.hasNext()) {
            Tenant tenant = definition(page.next());
            slice.add(tenant.name());
            size += 1 + tenant.endpoints().size();
            if (size >= SLICE || !page.hasNext()) {
                views.addAll(leader.ask(LeaderCall.TENANTS, List.copyOf(slice)));
                slice.clear();
                size = 0;
            }
        }
        return new Page<>(views, chosen.size());
    }

    @Override
    public Optional<TenantView> tenant(String name) {
        return exists(name)
                ? leader.ask(LeaderCall.TENANTS, List.of(name)).stream().findAny()
                : Optional.empty();
    }

    @Override
    public Map<String, IntentState> states() {
        return store.read().catalog().tenants().isEmpty()
                ? Map.of()
                : leader.ask(LeaderCall.TENANT_STATES);
    }

    @Override
    public Page<EndpointView> endpoints(Query query) {
        Catalog catalog = store.read().catalog();
        Predicate<TenantEndpoint> placed = placeFilter(catalog, query);
        List<Map.Entry<String, ConnectPoint>> page = new ArrayList<>();
        int total = 0;
        for (TenantRecord record : named(catalog, query)) {
            Tenant tenant = record.inForce();
            for (TenantEndpoint at :
                    tenant == null ? List.<TenantEndpoint>of() : tenant.endpoints()) {
                if (Metadata.matches(at.metadata(), query.metadata())
                        && placed.test(at)
                        && total++ >= query.offset()
                        && page.size() < query.limit()) {
                    page.add(Map.entry(record.request().name(), at.port()));
                }
            }
        }
        List<EndpointView> views = new ArrayList<>();
        for (List<Map.Entry<String, ConnectPoint>> slice : Lists.partition(page, SLICE)) {
            views.addAll(
                    leader.ask(
                            LeaderCall.ENDPOINTS,
                            Multimaps.asMap(ImmutableSetMultimap.copyOf(slice))));
        }
        return new Page<>(views, total);
    }

    @Override
    public CompletableFuture<Optional<TenantView>> whenSettled(String name, Duration timeout) {
        return await(name, null, timeout).thenApply(WaitResult::tenant);
    }

    @Override
    public CompletableFuture<Optional<EndpointView>> whenSettled(
            String tenant, ConnectPoint port, Duration timeout) {
        return await(tenant, port, timeout).thenApply(WaitResult::endpoint);
    }

    private CompletableFuture<WaitResult> await(
            String name, @Nullable ConnectPoint port, Duration timeout) {
        return convergence.await(
                () ->
                        exists(name)
                                ? millis ->
                                        leader.send(
                                                LeaderCall.AWAIT_TENANT,
                                                ImmutableTenantWait.of(name, port, millis))
                                : millis -> completedFuture(WaitResult.builder(true).build()),
                timeout);
    }

    /**
     * It may say yes for a tenant that has just been removed, since the leader then knows better.
     */
    private boolean exists(String name) {
        return store.known()
                        .filter(known -> known.catalog().tenants().containsKey(name))
                        .isPresent()
                || store.read().catalog().tenants().containsKey(name);
    }

    /** The tenants that have the query's name and label. */
    private static Collection<TenantRecord> named(Catalog catalog, Query query) {
        String name = query.tenant();
        if (query.label() == null) {
            return name == null
                    ? catalog.tenants().values()
                    : catalog.tenant(name).stream().collect(toImmutableList());
        }
        return Stream.ofNullable(catalog.tenantsByLabel().get(query.label()))
                .filter(found -> name == null || name.equals(found))
                .flatMap(found -> catalog.tenant(found).stream())
                .collect(toImmutableList());
    }

    /** The tenants with this text in their names. One whose whole name it is comes first. */
    private static Collection<TenantRecord> searched(
            Collection<TenantRecord> records, @Nullable String text) {
        if (text == null) {
            return records;
        }
        String part = text.toLowerCase(Locale.ROOT);
        return records.stream()
                .filter(record -> record.request().name().toLowerCase(Locale.ROOT).contains(part))
                .sorted(comparing(record -> !record.request().name().equalsIgnoreCase(text)))
                .collect(toImmutableList());
    }

    private static Tenant definition(TenantRecord record) {
        return requireNonNullElse(record.inForce(), record.request());
    }

    private static boolean isPlaced(Query query) {
        return query.port() != null || query.device() != null;
    }

    private Predicate<TenantEndpoint> placeFilter(Catalog catalog, Query query) {
        if (!isPlaced(query)) {
            return endpoint -> true;
        }
        EndpointFilter filter = new EndpointFilter(catalog.switches(), query, trill);
        Map<ConnectPoint, Boolean> known = new HashMap<>();
        return endpoint -> known.computeIfAbsent(endpoint.port(), filter::passes);
    }
}
