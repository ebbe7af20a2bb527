package org.onosproject.trill.app.leader;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.collect.ImmutableMap;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.ImmutableConfirmation;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.app.cluster.ChangeWait;
import org.onosproject.trill.app.cluster.ImmutableWaitResult;
import org.onosproject.trill.app.cluster.TenantWait;
import org.onosproject.trill.app.cluster.WaitResult;
import org.onosproject.trill.core.campus.Awaited;
import org.onosproject.trill.core.campus.ChangeProgress;
import org.onosproject.trill.core.campus.Progress;

/** The leader's side of the calls that read tenants or wait for them. */
final class TenantAnswers {
    /** The work that one query may do, in endpoints. */
    private static final int SLICE = 1000;

    private final LeaderEventLoop loop;

    TenantAnswers(LeaderEventLoop loop) {
        this.loop = loop;
    }

    private <T> CompletableFuture<T> query(Function<TenantViews, T> query) {
        return loop.query(state -> query.apply(new TenantViews(state)));
    }

    /** A tenant that has been removed meanwhile is left out. */
    CompletableFuture<List<TenantView>> tenants(List<String> names, List<Problem> problems) {
        return query(
                views ->
                        names.stream()
                                .flatMap(name -> views.record(name).stream())
                                .map(record -> views.view(record, views.progress(record), problems))
                                .collect(toImmutableList()));
    }

    CompletableFuture<Map<String, TenantHealth>> health(Set<String> names, List<Problem> problems) {
        return inSlices(names, (views, record) -> views.health(record, problems));
    }

    CompletableFuture<Map<String, IntentState>> states(Set<String> names) {
        return inSlices(names, (views, record) -> TenantViews.stateOf(views.progress(record)));
    }

    /** Each slice is a query of its own, so the loop does its other work in between. */
    private <T> CompletableFuture<Map<String, T>> inSlices(
            Set<String> names, BiFunction<TenantViews, TenantRecord, T> describe) {
        return nextSlice(names.iterator(), describe, ImmutableMap.builder());
    }

    private <T> CompletableFuture<Map<String, T>> nextSlice(
            Iterator<String> names,
            BiFunction<TenantViews, TenantRecord, T> describe,
            ImmutableMap.Builder<String, T> found) {
        return query(
                        views -> {
                            int work = 0;
                            while (work < SLICE && names.hasNext()) {
                                String name = names.next();
                                Optional<TenantRecord> record = views.record(name);
                                record.ifPresent(
                                        present -> found.put(name, describe.apply(views, present)));
                                work += record.map(TenantViews::size).orElse(1);
                            }
                            return names.hasNext();
                        })
                .thenCompose(
                        more ->
                                more
                                        ? nextSlice(names, describe, found)
                                        : completedFuture(found.build()));
    }

    CompletableFuture<List<EndpointView>> endpoints(Map<String, Set<ConnectPoint>> wanted) {
        return query(
                views -> {
                    List<EndpointView> found = new ArrayList<>();
                    wanted.forEach(
                            (name, ports) ->
                                    views.record(name)
                                            .map(TenantRecord::inForce)
                                            .ifPresent(
                                                    tenant ->
                                                            addEndpoints(
                                                                    views, tenant, ports, found)));
                    return found;
                });
    }

    private static void addEndpoints(
            TenantViews views, Tenant tenant, Set<ConnectPoint> ports, List<EndpointView> found) {
        tenant.endpoints().stream()
                .filter(at -> ports.contains(at.port()))
                .forEach(at -> found.add(views.view(tenant, at, views.progress(tenant, at))));
    }

    CompletableFuture<WaitResult> awaitTenant(TenantWait wait, List<Problem> problems) {
        return loop.await(
                wait.millis(),
                (turn, mustAnswer) -> {
                    TenantRecord record = turn.tenants.record(wait.tenant()).orElse(null);
                    if (record == null) {
                        return Optional.of(WaitResult.builder(true).build());
                    }
                    turn.spend(TenantViews.size(record));
                    Progress found = turn.tenants.progressToSettle(record);
                    return result(turn, found, mustAnswer)
                            .map(
                                    result ->
                                            result.tenant(
                                                            turn.tenants.view(
                                                                    record, found, problems))
                                                    .build());
                });
    }

    CompletableFuture<WaitResult> awaitEndpoint(TenantWait wait, ConnectPoint port) {
        return loop.await(
                wait.millis(),
                (turn, mustAnswer) -> {
                    TenantRecord record = turn.tenants.record(wait.tenant()).orElse(null);
                    TenantEndpoint at =
                            turn.state.catalog().endpoint(wait.tenant(), port).orElse(null);
                    if (record == null || at == null) {
                        return Optional.of(WaitResult.builder(true).build());
                    }
                    turn.spend(TenantViews.size(record));
                    Tenant tenant = requireNonNull(record.inForce());
                    Progress found = turn.tenants.progress(tenant, at);
                    return result(turn, found, mustAnswer)
                            .map(
                                    result ->
                                            result.endpoint(turn.tenants.view(tenant, at, found))
                                                    .build());
                });
    }

    private static Optional<ImmutableWaitResult.Builder> result(
            Waits.Turn turn, Progress found, boolean mustAnswer) {
        boolean settled = found.state() != EndpointView.State.INSTALLING;
        return settled || mustAnswer
                ? Optional.of(
                        WaitResult.builder(settled).settlesIn(turn.state.until(found.settledAt())))
                : Optional.empty();
    }

    CompletableFuture<WaitResult> awaitChange(ChangeWait wait) {
        ChangeProgress change = loop.follow(wait.scope());
        int size = wait.scope().size();
        return loop.await(
                wait.millis(),
                (turn, mustAnswer) -> {
                    turn.spend(size);
                    Awaited awaited = change.awaited();
                    Confirmation answer =
                            wait.version() <= turn.state.installed.convergedVersion()
                                    ? ImmutableConfirmation.builder().confirmed(true).build()
                                    : awaited.toConfirmation();
                    return answer.confirmed() || mustAnswer
                            ? Optional.of(
                                    WaitResult.of(answer, turn.state.until(awaited.settledAt())))
                            : Optional.empty();
                });
    }
}
