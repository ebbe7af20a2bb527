package org.onosproject.trill.app.leader;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.CatalogPatch;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.ViewRevisions;
import org.onosproject.trill.app.cluster.CallHandlers;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.cluster.LeaderCall;
import org.onosproject.trill.app.cluster.LeaderCall.None;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.counters.CounterService;
import org.onosproject.trill.app.store.DesiredState;
import org.onosproject.trill.app.store.Identities;
import org.onosproject.trill.app.store.RecordLog;
import org.onosproject.trill.core.campus.Oam;

/** The leader's side of each {@link LeaderCall}. */
public final class LeaderAnswers implements AutoCloseable {
    private static final int PARALLELISM = 4;

    private final NodeId node;
    private final String release;
    private final EventLog events;
    private final DryRun dryRun;
    private final Threads threads;
    private final CounterService counters;
    private final Function<DesiredState, List<Problem>> onosProblems;

    /** For the parts of an answer that are too slow for the event loop. */
    private final TaskQueue queue;

    /** A dry run can take seconds, and must not hold up the status. */
    private final TaskQueue dryRuns;

    public LeaderAnswers(
            NodeId node,
            String release,
            Threads threads,
            EventLog events,
            DryRun dryRun,
            CounterService counters,
            Function<DesiredState, List<Problem>> onosProblems) {
        this.node = node;
        this.release = release;
        this.events = events;
        this.dryRun = dryRun;
        this.threads = threads;
        this.counters = counters;
        this.onosProblems = onosProblems;
        queue = threads.queue(Threads.Pool.IO, PARALLELISM);
        dryRuns = threads.queue(Threads.Pool.IO, PARALLELISM);
    }

    CallHandlers of(
            LeaderEventLoop loop,
            ConfigSync config,
            ConvergencePublisher convergence,
            RecordLog records) {
        CallHandlers calls = new CallHandlers();
        calls.on(LeaderCall.RBRIDGES, none -> loop.query(state -> state.views().rbridges()));
        calls.on(LeaderCall.PORTS, query -> loop.query(state -> state.views().ports(query)));
        calls.on(LeaderCall.LINKS, query -> loop.query(state -> state.views().links(query)));
        calls.on(LeaderCall.LAGS, query -> loop.query(state -> state.views().lags(query)));
        calls.on(LeaderCall.TREES, none -> loop.query(state -> state.views().trees()));
        calls.on(LeaderCall.LABELS, query -> loop.query(state -> state.views().labels(query)));
        calls.on(LeaderCall.STATIONS, query -> loop.query(state -> state.views().stations(query)));
        calls.on(LeaderCall.GROUPS, query -> loop.query(state -> state.views().groups(query)));
        calls.on(LeaderCall.BINDINGS, query -> loop.query(state -> state.views().bindings(query)));
        calls.on(LeaderCall.CONFLICTS, none -> loop.query(state -> state.views().conflicts()));
        calls.on(LeaderCall.WIRE, query -> loop.query(state -> state.views().wire(query)));
        calls.on(LeaderCall.TRACE, request -> loop.query(state -> state.views().trace(request)));
        calls.on(LeaderCall.PING, request -> oam(loop, (oam, done) -> oam.ping(request, done)));
        calls.on(LeaderCall.VERIFY, request -> oam(loop, (oam, done) -> oam.verify(request, done)));
        calls.on(LeaderCall.LSPS, none -> loop.query(state -> state.views().lsps()));
        calls.on(LeaderCall.INSTALLATIONS, none -> loop.query(LeaderStateView::installations));
        calls.on(LeaderCall.CONVERGENCE, none -> loop.query(state -> convergence.status()));
        calls.on(
                LeaderCall.ADAPTER_TOKEN,
                port -> loop.query(state -> state.campus.adapterToken(port)));
        calls.on(LeaderCall.STORE_EVENTS, none -> none(events.flush()));
        calls.on(
                LeaderCall.VIEW_REVISIONS, none -> offload(() -> revisions(loop, config, records)));
        calls.on(LeaderCall.STATUS, none -> offload(() -> status(loop, config)));
        addIsisCalls(calls, loop);
        MirrorAnswers.addTo(calls, loop);
        CounterAnswers.serve(calls, loop, counters, threads);
        TenantAnswers tenants = new TenantAnswers(loop);
        addTenantCalls(calls, tenants, config);
        UsageAnswers usage = new UsageAnswers(loop, tenants);
        calls.on(LeaderCall.USAGE, none -> offload(() -> usage.usage(problems(config))));
        calls.on(
                LeaderCall.PREVIEW,
                candidate ->
                        completedFuture(candidate)
                                .thenComposeAsync(same -> preview(loop, config, same), dryRuns));
        calls.on(
                LeaderCall.IDENTITIES,
                none -> completedFuture(Identities.among(records.records())));
        calls.on(
                LeaderCall.RESTORE_IDENTITIES,
                identities ->
                        none(
                                loop.restartWith(
                                        identities,
                                        state ->
                                                state.views().rbridges().isEmpty()
                                                        && !identities.equals(
                                                                Identities.among(
                                                                        records.records())))));
        calls.on(
                LeaderCall.FORGET_SWITCH,
                device ->
                        none(
                                loop.change(
                                        state -> checkAbsent(state, device),
                                        state -> state.remove(device))));
        calls.on(
                LeaderCall.DISMISS_TRUNK,
                port ->
                        none(
                                loop.change(
                                        state -> checkDismissible(state, port),
                                        state -> state.campus.dismissTrunk(port, state.now()))));
        return calls;
    }

    private static void addIsisCalls(CallHandlers calls, LeaderEventLoop loop) {
        calls.on(
                LeaderCall.ISIS_DATABASE,
                query -> loop.query(state -> state.views().isisDatabase(query)));
        calls.on(
                LeaderCall.ISIS_NEIGHBOURS,
                query -> loop.query(state -> state.views().isisNeighbours(query)));
        calls.on(
                LeaderCall.ISIS_ROUTES,
                query -> loop.query(state -> state.views().isisRoutes(query)));
    }

    private void addTenantCalls(CallHandlers calls, TenantAnswers tenants, ConfigSync config) {
        calls.on(
                LeaderCall.HEALTH, names -> offload(() -> tenants.health(names, problems(config))));
        calls.on(
                LeaderCall.TENANTS,
                names -> offload(() -> tenants.tenants(names, problems(config))));
        calls.on(LeaderCall.ENDPOINTS, tenants::endpoints);
        calls.on(
                LeaderCall.TENANT_STATES,
                none -> tenants.states(config.desired().catalog().tenants().keySet()));
        calls.on(LeaderCall.AWAIT_CHANGE, tenants::awaitChange);
        calls.on(
                LeaderCall.AWAIT_TENANT,
                wait -> {
                    ConnectPoint port = wait.port();
                    return port != null
                            ? tenants.awaitEndpoint(wait, port)
                            : offload(() -> tenants.awaitTenant(wait, problems(config)));
                });
    }

    /** The query only starts the session, so the event loop does not wait for its frames. */
    private static <T> CompletableFuture<T> oam(
            LeaderEventLoop loop, BiConsumer<Oam, Consumer<T>> start) {
        CompletableFuture<T> result = new CompletableFuture<>();
        return loop.query(
                        state -> {
                            start.accept(state.campus.oam(), result::complete);
                            return None.NONE;
                        })
                .thenCompose(started -> result);
    }

    private <T> CompletableFuture<T> offload(Supplier<CompletableFuture<T>> answer) {
        return completedFuture(answer).thenComposeAsync(Supplier::get, queue);
    }

    private static CompletableFuture<None> none(CompletableFuture<Void> change) {
        return change.thenApply(done -> None.NONE);
    }

    private CompletableFuture<Status> status(LeaderEventLoop loop, ConfigSync config) {
        List<Problem> problems = problems(config);

        return loop.query(state -> state.status(node, release, problems));
    }

    private CompletableFuture<ViewRevisions> revisions(
            LeaderEventLoop loop, ConfigSync config, RecordLog records) {
        List<Problem> problems = problems(config);
        long term = records.term();
        return loop.query(
                state ->
                        state.tracker.revisions(
                                node, term, () -> state.status(node, release, problems)));
    }

    List<Problem> problems(ConfigSync config) {
        DesiredState desired = config.desired();
        List<Problem> problems = new ArrayList<>(onosProblems.apply(desired));
        for (DeviceId device : desired.catalog().excludedInUse()) {
            problems.add(
                    ProblemCode.SWITCH_EXCLUDED.at(
                            device,
                            "tenants have endpoints there, and the switch is not in the campus"));
        }
        if (desired.rulesRemoved()) {
            problems.add(
                    ProblemCode.RULES_REMOVED.at(
                            "campus",
                            "an administrator has removed all rules, so nothing is forwarded"));
        }
        return problems;
    }

    private CompletableFuture<Preview> preview(
            LeaderEventLoop loop, ConfigSync config, CatalogPatch changes) {
        CampusConfig effective = config.desired().catalog().apply(changes).effective();
        return loop.query(
                        state -> {
                            long now = state.now();
                            return Map.entry(state.campus.fork(now), now);
                        })
                .thenApplyAsync(
                        fork -> dryRun.run(fork.getKey(), effective, fork.getValue()), dryRuns);
    }

    private static void checkAbsent(LeaderStateView state, DeviceId device) {
        if (state.absent().noneMatch(device::equals)) {
            throw new InvalidConfigException(
                    "", null, device + " is connected, or is not an RBridge");
        }
    }

    private static void checkDismissible(LeaderStateView state, ConnectPoint port) {
        if (!state.campus.canDismiss(port)) {
            throw new InvalidConfigException(
                    "", null, "no trunk is down at " + TrillJson.text(port));
        }
    }

    @Override
    public void close() {
        queue.close();
        dryRuns.close();
    }
}
