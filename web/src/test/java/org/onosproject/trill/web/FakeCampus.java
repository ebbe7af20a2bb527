package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.TrillListener;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.CaptureRequest;
import org.onosproject.trill.api.view.CaptureView;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.GroupView;
import org.onosproject.trill.api.view.ImmutableCaptureView;
import org.onosproject.trill.api.view.ImmutableConfirmation;
import org.onosproject.trill.api.view.ImmutableIsisKeyView;
import org.onosproject.trill.api.view.ImmutablePingView;
import org.onosproject.trill.api.view.ImmutableRBridgeView;
import org.onosproject.trill.api.view.ImmutableStatus;
import org.onosproject.trill.api.view.ImmutableTraceView;
import org.onosproject.trill.api.view.ImmutableVerifyView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.IsisKeyView;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.LagView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.MirrorView;
import org.onosproject.trill.api.view.NeighbourView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.api.view.TreeView;
import org.onosproject.trill.api.view.VerifyRequest;
import org.onosproject.trill.api.view.VerifyView;
import org.onosproject.trill.api.view.ViewRevisions;
import org.onosproject.trill.api.view.WireView;

/** One switch that never changes, with the fakes of the other services. */
final class FakeCampus implements TrillAdminService {
    static final DeviceId SWITCH = DeviceId.deviceId("of:000000000000000a");

    final FakeCatalog catalog = new FakeCatalog(this);
    final FakeTenants tenants = new FakeTenants(this);
    volatile StoredConfig stored = StoredConfig.empty();
    boolean confirms = true;
    boolean available = true;
    RBridgeView.State state = RBridgeView.State.UP;
    final List<DeviceId> forgotten = new ArrayList<>();
    final List<LinkView> links = new ArrayList<>();
    final List<PortView> ports = new ArrayList<>();
    final List<InstallationView> installations = new ArrayList<>();
    final List<LagView> lags = new ArrayList<>();
    final List<ConnectPoint> dismissed = new ArrayList<>();
    final Map<Integer, IsisKey> keys = new TreeMap<>();
    final List<NeighbourView> neighbours = new ArrayList<>();
    Query lastQuery;
    final List<EventView> events = new ArrayList<>();
    final Queue<ViewRevisions> revisions = new ArrayDeque<>();
    boolean rulesRemoved;

    /** Another writer stores this document between the next change's read and its write. */
    String competingDocument;

    /** What changes, traces and the status throw, unless it is null. */
    RuntimeException failure;

    void failIfAsked() {
        if (failure != null) {
            throw failure;
        }
    }

    @Override
    @Deprecated
    public StoredConfig changeConfig(UnaryOperator<StoredConfig> change) {
        throw costsEveryTenant();
    }

    private static AssertionError costsEveryTenant() {
        return new AssertionError("this call costs time for every tenant");
    }

    @Override
    public StoredConfig config() {
        throw costsEveryTenant();
    }

    @Override
    public Preview preview(StoredConfig candidate) {
        throw costsEveryTenant();
    }

    @Override
    public CompletableFuture<Confirmation> whenConfirmed(long version, Duration timeout) {
        return CompletableFuture.completedFuture(confirmation(confirms));
    }

    static Confirmation confirmation(boolean confirmed) {
        return ImmutableConfirmation.builder()
                .confirmed(confirmed)
                .unconfirmed(confirmed ? List.of() : List.of(SWITCH))
                .build();
    }

    /** The states that a capture goes through, before it is done. */
    final Queue<CaptureView> captureStates = new ConcurrentLinkedQueue<>();

    final List<Long> endedCaptures = new CopyOnWriteArrayList<>();

    @Override
    public CaptureView startCapture(CaptureRequest request) {
        failIfAsked();
        return capture(1);
    }

    @Override
    public CaptureView capture(long id) {
        return requireNonNullElse(
                captureStates.poll(),
                ImmutableCaptureView.builder().id(id).state(CaptureView.State.DONE).build());
    }

    @Override
    public void endCapture(long id) {
        endedCaptures.add(id);
    }

    @Override
    public List<MirrorView> mirrors() {
        return List.of();
    }

    @Override
    public Status status() {
        failIfAsked();
        return ImmutableStatus.builder()
                .installingMillis(1250)
                .converged(true)
                .rbridges(1)
                .trunks(0)
                .labels(2)
                .stations(3)
                .putCounters("bad \"hello\"", 4L)
                .build();
    }

    @Override
    public List<RBridgeView> rbridges() {
        return List.of(
                ImmutableRBridgeView.builder()
                        .device(SWITCH)
                        .nickname(Nickname.of(10))
                        .systemId("0000.0000.000a")
                        .state(state)
                        .drained(false)
                        .singleTag(false)
                        .treeRootPriority(1)
                        .trunks(0)
                        .labels(2)
                        .build());
    }

    private <T> Page<T> none(Query query) {
        lastQuery = query;
        return new Page<>(List.of(), 0);
    }

    @Override
    public Page<PortView> ports(Query query) {
        lastQuery = query;
        return Page.of(
                ports.stream().filter(port -> passes(query, port)).collect(toImmutableList()),
                query,
                port -> port);
    }

    private static boolean passes(Query query, PortView port) {
        return query.port() == null
                || PortSelector.of(query.port().port()).matches(port.port().port(), port.name());
    }

    @Override
    public Page<LinkView> links(Query query) {
        return Page.of(
                links.stream()
                        .filter(link -> link.ports().stream().anyMatch(query::passes))
                        .collect(toImmutableList()),
                query,
                link -> link);
    }

    @Override
    public Page<LagView> lags(Query query) {
        lastQuery = query;
        return Page.of(lags, query, lag -> lag);
    }

    @Override
    public Page<LabelView> labels(Query query) {
        return none(query);
    }

    @Override
    public Page<StationView> stations(Query query) {
        return none(query);
    }

    @Override
    public Page<GroupView> groups(Query query) {
        return none(query);
    }

    @Override
    public List<TreeView> trees() {
        return List.of();
    }

    @Override
    public List<ConflictView> conflicts() {
        return List.of();
    }

    @Override
    public Page<WireView> wire(Query query) {
        return Page.of(List.<WireView>of(), query, view -> view);
    }

    @Override
    public TraceView trace(TraceRequest request) {
        failIfAsked();
        return ImmutableTraceView.builder().summary(request.toString()).build();
    }

    @Override
    public PingView ping(PingRequest request) {
        return ImmutablePingView.builder()
                .ok(true)
                .summary(request.toString())
                .size(request.size())
                .sent(0)
                .answered(0)
                .build();
    }

    @Override
    public VerifyView verify(VerifyRequest request) {
        return ImmutableVerifyView.builder()
                .ok(true)
                .summary(request.toString())
                .label(Label.vlan(1))
                .size(request.size())
                .build();
    }

    @Override
    public List<byte[]> lsps() {
        return List.of(new byte[60]);
    }

    @Override
    public Page<NeighbourView> isisNeighbours(Query query) {
        lastQuery = query;
        return Page.of(neighbours, query, neighbour -> neighbour);
    }

    @Override
    public List<IsisKeyView> isisKeys() {
        return keys.values().stream().map(FakeCampus::view).collect(toImmutableList());
    }

    private static IsisKeyView view(IsisKey key) {
        return ImmutableIsisKeyView.builder()
                .id(key.id())
                .algorithm(key.algorithm())
                .signs(false)
                .build();
    }

    @Override
    public IsisKeyView putIsisKey(ChangeRequest request, IsisKey key) {
        keys.put(key.id(), key);
        return view(key);
    }

    @Override
    public void removeIsisKey(ChangeRequest request, int id) {
        failIfAsked();
        keys.remove(id);
    }

    @Override
    public List<EventView> events() {
        return events;
    }

    @Override
    public CompletableFuture<ViewRevisions> whenViewsChange(ViewRevisions known, Duration timeout) {
        return revisions.isEmpty()
                ? failedFuture(new UnavailableException("the application has stopped"))
                : completedFuture(revisions.remove());
    }

    @Override
    public List<InstallationView> installations() {
        return installations;
    }

    private static AssertionError hasNoAuthor() {
        return new AssertionError("this call leaves no author in the history");
    }

    @Override
    public long removeRules() {
        throw hasNoAuthor();
    }

    @Override
    public long restoreRules() {
        throw hasNoAuthor();
    }

    @Override
    public String backup() {
        return Json.tree(stored).toString();
    }

    @Override
    public long restore(String backup) {
        throw hasNoAuthor();
    }

    @Override
    public void forgetSwitch(DeviceId device) {
        forgotten.add(device);
    }

    @Override
    public void dismissTrunk(ConnectPoint port) {
        if (links.stream().noneMatch(link -> link.down() && link.ports().contains(port))) {
            throw new InvalidConfigException("", null, "nothing to dismiss");
        }
        dismissed.add(port);
    }

    @Override
    public long adapterToken(ConnectPoint port) {
        return -port.port().toLong();
    }

    @Override
    public void addListener(TrillListener listener) {}

    @Override
    public void removeListener(TrillListener listener) {}
}
