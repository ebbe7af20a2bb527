package org.onosproject.trill.web;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.TrillListener;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConfigReader;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Tenants;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.GroupView;
import org.onosproject.trill.api.view.ImmutableConfirmation;
import org.onosproject.trill.api.view.ImmutablePreview;
import org.onosproject.trill.api.view.ImmutableRBridgeView;
import org.onosproject.trill.api.view.ImmutableRuleChange;
import org.onosproject.trill.api.view.ImmutableStatus;
import org.onosproject.trill.api.view.ImmutableTenantView;
import org.onosproject.trill.api.view.ImmutableTraceView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.LagView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.api.view.TreeView;
import org.onosproject.trill.api.view.WireView;

/** A store that checks as the real one does, and one switch that never changes. */
final class FakeCampus implements TrillAdminService, TenantService {
    static final DeviceId SWITCH = DeviceId.deviceId("of:000000000000000a");

    StoredConfig stored = StoredConfig.empty();
    boolean confirms = true;
    boolean available = true;
    RBridgeView.State state = RBridgeView.State.UP;
    final List<DeviceId> forgotten = new ArrayList<>();
    final List<LinkView> links = new ArrayList<>();
    final List<PortView> ports = new ArrayList<>();
    final List<InstallationView> installations = new ArrayList<>();
    final List<LagView> lags = new ArrayList<>();
    final List<ConnectPoint> dismissed = new ArrayList<>();
    Query lastQuery;
    final List<EventView> events = new ArrayList<>();
    boolean rulesRemoved;

    /** Another writer stores this document between the next change's read and its write. */
    String competingDocument;

    /** What changes, traces and the status throw, unless it is null. */
    RuntimeException failure;

    private void failIfAsked() {
        if (failure != null) {
            throw failure;
        }
    }

    @Override
    public StoredConfig changeConfig(UnaryOperator<StoredConfig> change) {
        failIfAsked();
        StoredConfig next = change.apply(config());
        if (competingDocument != null) {
            stored =
                    ImmutableStoredConfig.copyOf(stored)
                            .withDocument(competingDocument)
                            .withVersion(stored.version() + 1);
            competingDocument = null;
            next = change.apply(stored);
        }
        Catalog edited = Catalog.of(stored).with(next);
        edited.check();
        next = edited.stored();
        if (!next.equals(stored)) {
            stored = ImmutableStoredConfig.copyOf(next).withVersion(stored.version() + 1);
        }
        return stored;
    }

    @Override
    public StoredConfig config() {
        if (!available) {
            throw new UnavailableException("there is no leader");
        }
        return stored;
    }

    @Override
    public Preview preview(StoredConfig candidate) {
        int ports = ConfigReader.effective(candidate).ports().size();
        return ImmutablePreview.builder()
                .addRules(
                        ImmutableRuleChange.builder()
                                .device(SWITCH)
                                .added(ports)
                                .removed(0)
                                .build())
                .build();
    }

    @Override
    public CompletableFuture<Confirmation> whenConfirmed(long version, Duration timeout) {
        return CompletableFuture.completedFuture(
                ImmutableConfirmation.builder()
                        .confirmed(confirms)
                        .unconfirmed(confirms ? List.of() : List.of(SWITCH))
                        .build());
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
    public List<byte[]> lsps() {
        return List.of(new byte[60]);
    }

    @Override
    public List<EventView> events() {
        return events;
    }

    @Override
    public List<InstallationView> installations() {
        return installations;
    }

    private long changeIf(LongConsumer checkVersion, UnaryOperator<StoredConfig> change) {
        return changeConfig(
                        present -> {
                            checkVersion.accept(present.version());
                            return change.apply(present);
                        })
                .version();
    }

    @Override
    public long removeRules() {
        return removeRules(version -> {});
    }

    @Override
    public long removeRules(LongConsumer checkVersion) {
        long version = changeIf(checkVersion, present -> present);
        rulesRemoved = true;
        return version;
    }

    @Override
    public long restoreRules() {
        return restoreRules(version -> {});
    }

    @Override
    public long restoreRules(LongConsumer checkVersion) {
        long version = changeIf(checkVersion, present -> present);
        rulesRemoved = false;
        return version;
    }

    @Override
    public String backup() {
        return Json.tree(stored).toString();
    }

    @Override
    public long restore(String backup) {
        return restore(backup, version -> {});
    }

    @Override
    public long restore(String backup, LongConsumer checkVersion) {
        checkArgument(backup.contains("document"), "not a backup");
        try {
            StoredConfig parsed = TrillJson.mapper().readValue(backup, StoredConfig.class);
            return changeIf(checkVersion, present -> Catalog.of(present).restore(parsed).stored());
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("not a backup: " + e.getOriginalMessage(), e);
        }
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

    @Override
    public Page<TenantView> tenants(Query query) {
        return Page.of(
                List.copyOf(stored.tenants().keySet()), query, name -> tenant(name).orElseThrow());
    }

    @Override
    public Map<String, IntentState> states() {
        return Maps.asMap(stored.tenants().keySet(), name -> tenant(name).orElseThrow().state());
    }

    @Override
    public Optional<TenantView> tenant(String name) {
        IntentState live = confirms ? IntentState.INSTALLED : IntentState.INSTALLING;
        return Tenants.record(stored, name)
                .map(
                        record ->
                                ImmutableTenantView.builder()
                                        .name(name)
                                        .state(
                                                record.conflict() == null
                                                        ? live
                                                        : IntentState.FAILED)
                                        .reason(record.conflict())
                                        .stations(0)
                                        .build());
    }

    @Override
    public CompletableFuture<Optional<TenantView>> whenSettled(String name, Duration timeout) {
        return CompletableFuture.completedFuture(tenant(name));
    }
}
