package org.onosproject.trill.app.leader;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.ImmutableEndpointView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableTenantHealth;
import org.onosproject.trill.api.view.ImmutableTenantView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.core.campus.ImmutableProgress;
import org.onosproject.trill.core.campus.Progress;
import org.onosproject.trill.core.campus.TenantProgress;

/**
 * Describes tenants and endpoints, from their stored requests and from what the switches have
 * confirmed. It is valid for the rest of one turn of the event loop.
 */
final class TenantViews {
    private static final TenantHealth NOT_IN_FORCE =
            ImmutableTenantHealth.of(TenantHealth.Level.DOWN, "no request of it is in force");
    private static final Progress RULES_REMOVED =
            ImmutableProgress.of(
                    EndpointView.State.INSTALLING, "an administrator has removed all rules", 0);

    private final LeaderStateView state;
    private final Catalog catalog;
    private final TenantProgress progress;
    private final Map<List<Problem>, Function<Tenant, TenantHealth>> health = new HashMap<>();

    TenantViews(LeaderStateView state) {
        this.state = state;
        catalog = state.catalog();
        progress = state.campus.confirmations().tenants();
    }

    Optional<TenantRecord> record(String name) {
        return catalog.tenant(name);
    }

    Progress progress(TenantRecord record) {
        Tenant tenant = record.inForce();
        if (tenant == null || record.conflict() != null) {
            return ImmutableProgress.of(
                    EndpointView.State.FAILED,
                    record.conflict()
                            + (tenant == null ? "" : "; the earlier endpoints stay in force"),
                    0);
        }
        if (state.switches.areRulesRemoved()) {
            return RULES_REMOVED;
        }
        boolean wasInstalled = state.installed.contains(record);
        Progress found = progress.of(tenant, wasInstalled);
        if (!wasInstalled && found.state() == EndpointView.State.INSTALLED) {
            state.installed.add(record, catalog);
        }
        return found;
    }

    /**
     * The same, and for an INSTALLED tenant always with the time at which frames follow its rules.
     * Another reader may have seen it installed a moment ago.
     */
    Progress progressToSettle(TenantRecord record) {
        Progress found = progress(record);
        return found.state() == EndpointView.State.INSTALLED && found.settledAt() == 0
                ? ImmutableProgress.copyOf(found)
                        .withSettledAt(
                                progress.of(requireNonNull(record.inForce()), false).settledAt())
                : found;
    }

    Progress progress(Tenant tenant, TenantEndpoint endpoint) {
        return state.switches.areRulesRemoved()
                ? RULES_REMOVED
                : progress.of(requireNonNull(tenant.label()), endpoint);
    }

    static IntentState stateOf(Progress ofTenant) {
        return IntentState.valueOf(ofTenant.state().name());
    }

    /** The problems are those of ONOS. */
    TenantHealth health(TenantRecord record, List<Problem> problems) {
        Tenant tenant = record.inForce();
        return tenant == null
                ? NOT_IN_FORCE
                : health.computeIfAbsent(problems, state::healthCheck).apply(tenant);
    }

    TenantView view(TenantRecord record, Progress found, List<Problem> problems) {
        TenantHealth frames = health(record, problems);
        ImmutableTenantView.Builder view =
                ImmutableTenantView.builder()
                        .name(record.request().name())
                        .version(record.since())
                        .state(stateOf(found))
                        .reason(found.reason())
                        .health(frames.level())
                        .healthReason(frames.reason())
                        .failedRequest(record.conflict() == null ? null : record.request())
                        .stations(0);
        Tenant tenant = record.inForce();
        if (tenant != null) {
            view.label(tenant.label())
                    .allocatedLabel(
                            record.accepted().map(Tenant::label).isPresent()
                                    ? null
                                    : tenant.label())
                    .metadata(tenant.metadata())
                    .arpSuppression(tenant.arpSuppression())
                    .endpoints(tenant.endpoints());
            state.views()
                    .labels(ImmutableQuery.builder().label(tenant.label()).build())
                    .items()
                    .forEach(label -> view.open(label.open()).stations(label.stations()));
        }
        return view.build();
    }

    EndpointView view(Tenant tenant, TenantEndpoint endpoint, Progress found) {
        return ImmutableEndpointView.builder()
                .tenant(tenant.name())
                .endpoint(endpoint)
                .state(found.state())
                .reason(found.reason())
                .open(progress.open(requireNonNull(tenant.label()), endpoint))
                .build();
    }

    /** The work of describing a tenant, in endpoints. */
    static int size(TenantRecord record) {
        Tenant tenant = record.inForce();
        return 1 + (tenant == null ? 0 : tenant.endpoints().size());
    }
}
