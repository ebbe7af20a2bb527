package org.onosproject.trill.web;

import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.ImmutableEndpointView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableTenantView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantView;

/** The views of the stored tenants, which are installed when their version is applied. */
final class FakeTenants implements TenantService {
    /** The state of every endpoint, unless it is null. */
    EndpointView.State endpointState;

    private final FakeCampus campus;

    FakeTenants(FakeCampus campus) {
        this.campus = campus;
    }

    private Map<String, TenantRecord> records() {
        return campus.catalog.catalog().tenants();
    }

    @Override
    public Page<TenantView> tenants(Query query) {
        campus.lastQuery = query;
        return Page.of(List.copyOf(records().values()), query, this::view);
    }

    @Override
    public Map<String, IntentState> states() {
        return Maps.transformValues(records(), record -> view(record).state());
    }

    @Override
    public Optional<TenantView> tenant(String name) {
        return Optional.ofNullable(records().get(name)).map(this::view);
    }

    private TenantView view(TenantRecord record) {
        ImmutableTenantView.Builder view =
                ImmutableTenantView.builder()
                        .name(record.request().name())
                        .version(record.since())
                        .state(
                                campus.catalog.isApplied(record.since())
                                        ? IntentState.INSTALLED
                                        : IntentState.INSTALLING)
                        .stations(0);
        if (record.conflict() != null) {
            view.state(IntentState.FAILED)
                    .reason(record.conflict())
                    .failedRequest(record.request());
        }
        record.accepted()
                .ifPresent(
                        tenant ->
                                view.label(record.inForce().label())
                                        .allocatedLabel(
                                                tenant.label() == null
                                                        ? record.inForce().label()
                                                        : null)
                                        .endpoints(tenant.endpoints())
                                        .metadata(tenant.metadata()));
        return view.build();
    }

    @Override
    public CompletableFuture<Optional<TenantView>> whenSettled(String name, Duration timeout) {
        return campus.catalog.switches.thenApply(done -> tenant(name));
    }

    @Override
    public CompletableFuture<Optional<EndpointView>> whenSettled(
            String tenant, ConnectPoint port, Duration timeout) {
        Query query = ImmutableQuery.builder().tenant(tenant).port(port).build();
        return campus.catalog.switches.thenApply(
                done -> endpoints(query).items().stream().findAny());
    }

    @Override
    public Page<EndpointView> endpoints(Query query) {
        campus.lastQuery = query;
        List<EndpointView> all = new ArrayList<>();
        for (TenantView tenant : Maps.transformValues(records(), this::view).values()) {
            EndpointView.State state =
                    tenant.state() == IntentState.INSTALLING
                            ? EndpointView.State.INSTALLING
                            : EndpointView.State.INSTALLED;
            for (TenantEndpoint endpoint : tenant.endpoints()) {
                if ((query.tenant() == null || tenant.name().equals(query.tenant()))
                        && query.passes(endpoint.port())) {
                    all.add(
                            ImmutableEndpointView.builder()
                                    .tenant(tenant.name())
                                    .endpoint(endpoint)
                                    .state(endpointState == null ? state : endpointState)
                                    .build());
                }
            }
        }
        return Page.of(all, query, view -> view);
    }
}
