package org.onosproject.trill.app.northbound;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.TrillListener;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.BindingView;
import org.onosproject.trill.api.view.CaptureRequest;
import org.onosproject.trill.api.view.CaptureView;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.CounterSummary;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForeignRouteView;
import org.onosproject.trill.api.view.GroupView;
import org.onosproject.trill.api.view.ImmutablePingRequest;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.ImmutableVerifyRequest;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.IsisKeyView;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.LagView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.LspView;
import org.onosproject.trill.api.view.MirrorView;
import org.onosproject.trill.api.view.NeighbourView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.PortCounters;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantCounters;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.api.view.TreeView;
import org.onosproject.trill.api.view.TrunkCounters;
import org.onosproject.trill.api.view.Usage;
import org.onosproject.trill.api.view.VerifyRequest;
import org.onosproject.trill.api.view.VerifyView;
import org.onosproject.trill.api.view.ViewRevisions;
import org.onosproject.trill.api.view.WireView;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.cluster.HeapLimit;
import org.onosproject.trill.app.cluster.LeaderCall;
import org.onosproject.trill.app.cluster.LeaderRpc;
import org.onosproject.trill.app.store.ConfigStore;
import org.onosproject.trill.app.store.ImmutableBackup;
import org.onosproject.trill.app.store.Proposal;

/**
 * The application's service on one node. The store answers some calls, and the leader the others.
 */
public final class TrillManager implements TrillAdminService {
    /** These calls do not say who makes them. */
    private static final ChangeRequest UNNAMED = ChangeRequest.by("Java API");

    private final ConfigStore store;
    private final CatalogService catalog;
    private final LeaderRpc leader;
    private final EventLog events;
    private final ConvergenceWaiter convergence;
    private final ViewWatcher views;
    private final OperatorActions actions;
    private final IsisKeyManager keys;

    public TrillManager(
            ConfigStore store,
            CatalogService catalog,
            LeaderRpc leader,
            EventLog events,
            ConvergenceWaiter convergence,
            ViewWatcher views,
            OperatorActions actions,
            IsisKeyManager keys) {
        this.store = store;
        this.catalog = catalog;
        this.leader = leader;
        this.events = events;
        this.convergence = convergence;
        this.views = views;
        this.actions = actions;
        this.keys = keys;
    }

    @Override
    public Status status() {
        return leader.ask(LeaderCall.STATUS);
    }

    @Override
    public List<RBridgeView> rbridges() {
        return leader.ask(LeaderCall.RBRIDGES);
    }

    @Override
    public Page<PortView> ports(Query query) {
        return leader.ask(LeaderCall.PORTS, ImmutableQuery.copyOf(query));
    }

    @Override
    public Page<LinkView> links(Query query) {
        return leader.ask(LeaderCall.LINKS, ImmutableQuery.copyOf(query));
    }

    @Override
    public Page<LagView> lags(Query query) {
        return leader.ask(LeaderCall.LAGS, ImmutableQuery.copyOf(query));
    }

    @Override
    public List<TreeView> trees() {
        return leader.ask(LeaderCall.TREES);
    }

    @Override
    public Page<LabelView> labels(Query query) {
        return leader.ask(LeaderCall.LABELS, ImmutableQuery.copyOf(query));
    }

    @Override
    public Page<StationView> stations(Query query) {
        return leader.ask(LeaderCall.STATIONS, ImmutableQuery.copyOf(query));
    }

    @Override
    public Page<GroupView> groups(Query query) {
        return leader.ask(LeaderCall.GROUPS, ImmutableQuery.copyOf(query));
    }

    @Override
    public Page<BindingView> bindings(Query query) {
        return leader.ask(LeaderCall.BINDINGS, ImmutableQuery.copyOf(query));
    }

    @Override
    public List<ConflictView> conflicts() {
        return leader.ask(LeaderCall.CONFLICTS);
    }

    @Override
    public Page<WireView> wire(Query query) {
        return leader.ask(LeaderCall.WIRE, ImmutableQuery.copyOf(query));
    }

    @Override
    public TraceView trace(TraceRequest request) {
        return leader.ask(LeaderCall.TRACE, ImmutableTraceRequest.copyOf(request));
    }

    @Override
    public PingView ping(PingRequest request) {
        return leader.ask(LeaderCall.PING, ImmutablePingRequest.copyOf(request));
    }

    @Override
    public VerifyView verify(VerifyRequest request) {
        String tenant = request.tenant();
        if ((tenant == null) == (request.label() == null)) {
            throw new InvalidConfigException("label", null, "give either a label or a tenant");
        }
        ImmutableVerifyRequest copy = ImmutableVerifyRequest.copyOf(request);
        return leader.ask(
                LeaderCall.VERIFY, tenant == null ? copy : copy.withLabel(labelOf(tenant)));
    }

    private Label labelOf(String tenant) {
        return store.read()
                .catalog()
                .tenant(tenant)
                .map(TenantRecord::inForce)
                .map(Tenant::label)
                .orElseThrow(
                        () ->
                                new InvalidConfigException(
                                        "tenant", tenant, "no such tenant is in force"));
    }

    @Override
    public List<byte[]> lsps() {
        return leader.ask(LeaderCall.LSPS);
    }

    @Override
    public Page<LspView> isisDatabase(Query query) {
        return leader.ask(LeaderCall.ISIS_DATABASE, ImmutableQuery.copyOf(query));
    }

    @Override
    public Page<NeighbourView> isisNeighbours(Query query) {
        return leader.ask(LeaderCall.ISIS_NEIGHBOURS, ImmutableQuery.copyOf(query));
    }

    @Override
    public Page<ForeignRouteView> isisRoutes(Query query) {
        return leader.ask(LeaderCall.ISIS_ROUTES, ImmutableQuery.copyOf(query));
    }

    @Override
    public List<IsisKeyView> isisKeys() {
        return keys.list();
    }

    @Override
    public IsisKeyView putIsisKey(ChangeRequest request, IsisKey key) {
        return keys.put(request, key);
    }

    @Override
    public void removeIsisKey(ChangeRequest request, int id) {
        keys.remove(request, id);
    }

    @Override
    public List<EventView> events() {
        return events.read(leader.send(LeaderCall.STORE_EVENTS, LeaderCall.None.NONE));
    }

    @Override
    public CompletableFuture<ViewRevisions> whenViewsChange(
            @Nullable ViewRevisions known, Duration timeout) {
        return views.whenChanged(known, timeout);
    }

    @Override
    public List<InstallationView> installations() {
        return leader.ask(LeaderCall.INSTALLATIONS);
    }

    @Override
    public Map<String, TenantHealth> health(Set<String> tenants) {
        return leader.ask(LeaderCall.HEALTH, tenants);
    }

    @Override
    public Usage usage() {
        return leader.ask(LeaderCall.USAGE);
    }

    @Override
    public Page<PortCounters> portCounters(Query query, boolean onlyDrops) {
        return leader.ask(
                onlyDrops ? LeaderCall.PORT_DROPS : LeaderCall.PORT_COUNTERS,
                ImmutableQuery.copyOf(query));
    }

    @Override
    public Page<TrunkCounters> trunkCounters(Query query) {
        return leader.ask(LeaderCall.TRUNK_COUNTERS, ImmutableQuery.copyOf(query));
    }

    @Override
    public Page<TenantCounters> tenantCounters(Query query) {
        return leader.ask(LeaderCall.TENANT_COUNTERS, ImmutableQuery.copyOf(query));
    }

    @Override
    public CounterSummary counterSummary(int most) {
        return leader.ask(LeaderCall.COUNTER_SUMMARY, most);
    }

    @Override
    public StoredConfig config() {
        return store.read().catalog().stored();
    }

    @Override
    public Preview preview(StoredConfig candidate) {
        return catalog.preview(store.read().catalog().with(candidate));
    }

    @Override
    public CompletableFuture<Confirmation> whenConfirmed(long version, Duration timeout) {
        return convergence.whenConfirmed(version, timeout);
    }

    @Override
    public void addListener(TrillListener listener) {
        events.listeners().addListener(listener);
    }

    @Override
    public void removeListener(TrillListener listener) {
        events.listeners().removeListener(listener);
    }

    @Override
    @Deprecated
    public StoredConfig changeConfig(UnaryOperator<StoredConfig> change) {
        return store.write(
                        UNNAMED,
                        present -> {
                            Catalog edited =
                                    present.catalog()
                                            .with(change.apply(present.catalog().stored()));
                            HeapLimit.ofThisNode()
                                    .check(present.catalog(), edited, convergence.switches());
                            store.checkIsisKey(present.catalog(), edited);
                            return Proposal.edit(present, edited);
                        })
                .catalog()
                .stored();
    }

    @Override
    public long removeRules() {
        return removeRules(version -> {});
    }

    @Override
    public long removeRules(LongConsumer checkVersion) {
        return catalog.setRulesRemoved(UNNAMED, true, checkVersion);
    }

    @Override
    public long restoreRules() {
        return restoreRules(version -> {});
    }

    @Override
    public long restoreRules(LongConsumer checkVersion) {
        return catalog.setRulesRemoved(UNNAMED, false, checkVersion);
    }

    @Override
    public String backup() {
        return ImmutableBackup.builder()
                .records(leader.ask(LeaderCall.IDENTITIES))
                .config(config())
                .build()
                .toJson();
    }

    @Override
    public long restore(String text) {
        return restore(text, version -> {});
    }

    @Override
    public long restore(String text, LongConsumer checkVersion) {
        return catalog.restore(UNNAMED, text, checkVersion);
    }

    @Override
    public void forgetSwitch(DeviceId device) {
        forgetSwitch(UNNAMED, device);
    }

    @Override
    public void forgetSwitch(ChangeRequest request, DeviceId device) {
        actions.forgetSwitch(request, device);
    }

    @Override
    public void dismissTrunk(ConnectPoint port) {
        dismissTrunk(UNNAMED, port);
    }

    @Override
    public void dismissTrunk(ChangeRequest request, ConnectPoint port) {
        actions.dismissTrunk(request, port);
    }

    @Override
    public List<MirrorView> mirrors() {
        return leader.ask(LeaderCall.MIRRORS);
    }

    @Override
    public CaptureView startCapture(CaptureRequest request) {
        return actions.startCapture(request);
    }

    @Override
    public CaptureView capture(long id) {
        return leader.ask(LeaderCall.CAPTURE, id);
    }

    @Override
    public void endCapture(long id) {
        leader.ask(LeaderCall.END_CAPTURE, id);
    }

    @Override
    public long adapterToken(ConnectPoint port) {
        return leader.ask(LeaderCall.ADAPTER_TOKEN, port);
    }
}
