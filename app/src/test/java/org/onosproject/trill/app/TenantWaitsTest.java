package org.onosproject.trill.app;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.VlanId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.ImmutableTenantEndpoint;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;
import org.onosproject.trill.app.sim.Simulation;

/** Tenants, endpoints and changes, as a caller on a node that does not lead waits for them. */
class TenantWaitsTest {
    private static final Duration LONG = Duration.ofSeconds(100);
    private static final ChangeRequest REQUEST = ChangeRequest.by("test");
    private static final String EDGE = "'of:1/1': {'edge': true, 'vlans': ''}";

    private final FakeCluster cluster = new FakeCluster();
    private final Simulation time = cluster.time;
    private final FakeNode leader = cluster.nodes.get(0);
    private final FakeNode master = cluster.nodes.get(1);
    private final FakeNode node = cluster.nodes.get(2);

    @BeforeEach
    void start() {
        configure("'ports': {" + EDGE + "}");
        cluster.elect(leader);
        cluster.connect(master);
        cluster.converge(node);
    }

    private long change(UnaryOperator<Catalog> edit) {
        return time.await(node.catalog.change(REQUEST, edit)).version();
    }

    private long configure(String keys) {
        return change(catalog -> catalog.withDocument(("{" + keys + "}").replace('\'', '"')));
    }

    private static ImmutableTenant tenant(String name, int vlan, String... ports) {
        return ImmutableTenant.builder()
                .name(name)
                .endpoints(
                        Lists.transform(
                                List.of(ports),
                                port -> TenantEndpoint.tagged(Values.port(port), vlan)))
                .build();
    }

    private long put(Tenant tenant) {
        return change(catalog -> catalog.put(tenant));
    }

    private TenantView settled(String name, Duration timeout) {
        return time.await(node.tenants.whenSettled(name, timeout)).orElseThrow();
    }

    private Confirmation applied(long version, Duration timeout) {
        return time.await(node.catalog.whenApplied(version, timeout));
    }

    /** Whether the switch has a rule that lets frames of this VLAN in at a port. */
    private boolean isOpen(int port, int vlan) {
        return cluster.device.rules.keySet().stream()
                .map(rule -> rule.selector().criteria())
                .anyMatch(
                        match ->
                                match.contains(Criteria.matchInPort(PortNumber.portNumber(port)))
                                        && match.contains(
                                                Criteria.matchVlanId(VlanId.vlanId((short) vlan)))
                                        && match.stream()
                                                .noneMatch(
                                                        each ->
                                                                each.type()
                                                                        == Criterion.Type
                                                                                .ETH_TYPE));
    }

    /** The campus then does not converge for a Holding Time. */
    private void addAListeningPort(int number) {
        cluster.addPort(number);
        time.runUntil(() -> !node.trill.status().converged());
    }

    private List<String> events(EventView.Kind kind) {
        return node.trill.events().stream()
                .filter(event -> event.kind() == kind)
                .map(event -> event.subject() + " " + event.message())
                .collect(toImmutableList());
    }

    @Test
    void aSecondWaiterAlsoWaitsForTheSettleTime() {
        put(tenant("red", 10, "of:1/1"));
        List<CompletableFuture<?>> waits =
                List.of(
                        node.tenants.whenSettled("red", LONG),
                        master.tenants.whenSettled("red", LONG));
        time.runUntil(() -> isOpen(1, 10));
        long opened = time.now();

        time.runUntil(() -> waits.stream().anyMatch(CompletableFuture::isDone));

        assertThat(time.now() - opened)
                .isGreaterThanOrEqualTo(CampusConfig.defaults().settleTime().toMillis());
    }

    @Test
    void aTenantAndItsRemovalAreAnsweredOneSettleTimeAfterTheirOwnRules() {
        addAListeningPort(3);
        long version = put(tenant("red", 10, "of:1/1"));
        node.messaging.sent.clear();
        List<CompletableFuture<?>> waits =
                List.of(
                        node.tenants.whenSettled("red", LONG),
                        node.tenants.whenSettled("red", FakeSwitch.PORT, LONG),
                        node.catalog.whenApplied(version, LONG));
        time.runUntil(() -> isOpen(1, 10));
        time.run(CampusConfig.defaults().settleTime().toMillis());
        assertThat(waits).noneMatch(CompletableFuture::isDone);
        time.run(10);
        assertThat(waits).allMatch(CompletableFuture::isDone);
        assertThat(node.messaging.sent).filteredOn("trill-CallRequest"::equals).hasSize(3);
        TenantView red = settled("red", Duration.ZERO);
        assertThat(red.state()).isEqualTo(IntentState.INSTALLED);
        assertThat(red.health()).isEqualTo(TenantHealth.Level.HEALTHY);
        assertThat(red.open()).containsExactly(Endpoint.of(FakeSwitch.PORT, 10));

        assertThat(applied(change(catalog -> catalog.remove("red")), LONG).confirmed()).isTrue();
        assertThat(isOpen(1, 10)).isFalse();
        assertThat(time.await(node.tenants.whenSettled("red", LONG))).isEmpty();
        assertThat(node.trill.status().converged()).isFalse();
    }

    @Test
    void eachEndpointHasItsOwnState() {
        put(tenant("red", 10, "of:1/1", "of:1/2", "of:1/9", "of:1/vnet0"));
        EndpointView first =
                time.await(node.tenants.whenSettled("red", FakeSwitch.PORT, LONG)).orElseThrow();

        assertThat(first.open()).containsExactly(Endpoint.of(FakeSwitch.PORT, 10));
        assertThat(node.tenants.endpoints(Query.all()).items())
                .extracting(view -> view.state() + " " + view.reason())
                .satisfiesExactly(
                        text -> assertThat(text).isEqualTo("INSTALLED null"),
                        text -> assertThat(text).startsWith("INSTALLING").contains("VLAN timer"),
                        text ->
                                assertThat(text)
                                        .startsWith("INSTALLING")
                                        .endsWith("/9 does not exist on its switch"),
                        text -> assertThat(text).startsWith("ABSENT").contains("vnet0"));
        assertThat(time.await(node.tenants.whenSettled("red", Values.port("of:1/8"), LONG)))
                .isEmpty();

        CompletableFuture<Optional<TenantView>> whole = node.tenants.whenSettled("red", LONG);
        cluster.converge(node);
        assertThat(node.tenants.states()).containsEntry("red", IntentState.INSTALLING);
        cluster.addPort(9);
        assertThat(time.await(whole).orElseThrow().reason()).contains("vnet0");
        assertThat(isOpen(9, 10)).isTrue();
    }

    @Test
    void aViewShowsWhatIsInForceApartFromTheRequestThatFailed() {
        put(tenant("red", 10, "of:1/1"));
        long version = put(tenant("blue", 20, "of:1/1").withMetadata(Map.of("project", "a")));
        TenantView before = settled("blue", LONG);
        assertThat(before.version()).isEqualTo(version);
        assertThat(before.allocatedLabel()).isNotNull().isEqualTo(before.label());

        Tenant refused = tenant("blue", 10, "of:1/1");
        assertThat(applied(put(refused), Duration.ZERO).confirmed()).isTrue();
        put(tenant("green", 30, "of:1/1").withLabel(Label.fine(7, 7)));

        TenantView blue = node.tenants.tenant("blue").orElseThrow();
        assertThat(blue.state()).isEqualTo(IntentState.FAILED);
        assertThat(blue.reason()).endsWith("; the earlier endpoints stay in force");
        assertThat(blue.failedRequest()).isEqualTo(refused);
        assertThat(blue.metadata()).isEqualTo(before.metadata()).isNotEmpty();
        assertThat(blue.endpoints()).isEqualTo(before.endpoints());
        assertThat(blue.allocatedLabel()).isEqualTo(before.label());
        assertThat(settled("green", LONG).allocatedLabel()).isNull();
    }

    private long putMany(int count) {
        List<Tenant> tenants = new ArrayList<>();
        for (int vlan = 1; vlan <= count; vlan++) {
            Map<String, String> metadata = Map.of("odd", Boolean.toString(vlan % 2 == 1));
            tenants.add(
                    tenant(String.format("t%04d", vlan), vlan)
                            .withMetadata(metadata)
                            .withEndpoints(
                                    ImmutableTenantEndpoint.of(FakeSwitch.PORT, vlan, false)
                                            .withMetadata(metadata)));
        }
        return change(catalog -> catalog.putAll(tenants, Set.of()));
    }

    @Test
    void aBulkChangeIsAppliedListedAndLoggedInParts() {
        addAListeningPort(3);
        assertThat(applied(putMany(600), LONG).confirmed()).isTrue();
        assertThat(List.of(1, 600)).allMatch(vlan -> isOpen(1, vlan));
        assertThat(node.trill.status().converged()).isFalse();

        assertThat(node.tenants.states()).hasSize(600).doesNotContainValue(IntentState.INSTALLING);
        assertThat(node.tenants.tenants(Query.all()).items())
                .extracting(TenantView::name)
                .hasSize(600)
                .isSorted();
        assertThat(node.tenants.endpoints(Query.all()).items())
                .extracting(EndpointView::tenant)
                .hasSize(600)
                .isSorted();
        ImmutableQuery page =
                ImmutableQuery.builder().metadata(List.of("odd=true")).offset(1).limit(2).build();
        assertThat(node.tenants.tenants(page).items())
                .extracting(TenantView::name)
                .containsExactly("t0003", "t0005");
        assertThat(node.tenants.endpoints(page).items())
                .extracting(EndpointView::tenant)
                .containsExactly("t0003", "t0005");
        assertThat(node.tenants.endpoints(page).total()).isEqualTo(300);
        assertThat(node.tenants.tenants(page.withPort(Values.port("of:1/eth1"))).total())
                .isEqualTo(300);
        assertThat(node.tenants.tenants(page.withPort(Values.port("of:1/eth2"))).total()).isZero();
        assertThat(node.tenants.endpoints(page.withTenant("t0007")).total()).isOne();
        assertThat(node.tenants.tenants(page.withLabel(settled("t0009", LONG).label())).total())
                .isOne();
        assertThat(events(EventView.Kind.TENANT)).isEmpty();
        assertThat(events(EventView.Kind.LIMIT)).singleElement().asString().contains("600 more");
    }

    @Test
    void aChangedTenantLogsItsOutcome() {
        long red = put(tenant("red", 10, "of:1/2"));
        long blue = put(tenant("blue", 10, "of:1/2"));
        time.run(1000);
        assertThat(events(EventView.Kind.TENANT))
                .singleElement()
                .asString()
                .startsWith("blue is FAILED at version " + blue);

        cluster.elect(master);
        settled("red", LONG);
        time.run(1000);

        assertThat(events(EventView.Kind.TENANT))
                .containsOnlyOnce("red is INSTALLED at version " + red);
    }

    @Test
    void aChangeOfTheDocumentWaitsForWhatItsKeysConcern() {
        addAListeningPort(3);
        String ports = "'ports': {" + EDGE + ", 'of:1/2': {'edge': true, 'vlans': '1,7'}}";
        assertThat(applied(configure(ports), LONG).confirmed()).isTrue();
        assertThat(isOpen(2, 7)).isTrue();

        String named = ports + ", 'rbridges': {'of:1': {'name': 'leaf'}}";
        for (long version :
                List.of(
                        configure(named),
                        configure(named + ", 'trees': 1"),
                        node.trill.restoreRules())) {
            assertThat(applied(version, Duration.ofMillis(500)).waitingFor())
                    .singleElement()
                    .asString()
                    .contains("/3");
        }
        assertThat(applied(99, Duration.ZERO).waitingFor())
                .singleElement()
                .asString()
                .contains("has only version");

        put(tenant("red", 10, "leaf/1"));
        assertThat(applied(node.trill.removeRules(), LONG).confirmed()).isTrue();
        assertThat(cluster.device.rules).isEmpty();
        assertThat(settled("red", Duration.ZERO).reason()).contains("removed all rules");
    }

    @Test
    void aSwitchThatIsAwayOrRefusesRulesHoldsUpItsOwnChanges() {
        long added = put(tenant("red", 10, "of:1/1"));
        cluster.converge(node);
        cluster.device.takesMeters = false;
        cluster.addPort(3);
        time.run(30_000);
        put(tenant("blue", 20, "of:1/1"));
        assertThat(settled("blue", Duration.ofSeconds(10)).reason())
                .contains("has refused some rules");
        assertThat(node.tenants.states()).containsEntry("red", IntentState.INSTALLED);

        cluster.disconnect();
        time.run(2000);
        long removed = change(catalog -> catalog.remove("red"));
        assertThat(applied(removed, Duration.ofSeconds(1)).unconfirmed())
                .containsExactly(FakeSwitch.ID);
        assertThat(applied(added, Duration.ZERO).confirmed()).isTrue();
    }

    @Test
    void waitsLastThroughALongTimeWithoutALeader() {
        long version = put(tenant("red", 10, "of:1/2"));
        CompletableFuture<Optional<TenantView>> tenant = node.tenants.whenSettled("red", LONG);
        CompletableFuture<Confirmation> change = node.catalog.whenApplied(version, LONG);
        time.run(1000);
        leader.threads.pause();
        assertThat(applied(version, Duration.ZERO).waitingFor())
                .containsExactly("the leader has not answered");
        time.run(20_000);
        cluster.elect(master);

        assertThat(time.await(tenant).orElseThrow().state()).isEqualTo(IntentState.INSTALLED);
        assertThat(time.await(change).confirmed()).isTrue();
        assertThat(isOpen(2, 10)).isTrue();
    }

    @Test
    void thousandsOfWaitsTakeNoPlaceAmongTheQueriesAndFurtherOnesAreAnsweredAtOnce() {
        long version = put(tenant("red", 10, "of:1/2"));
        List<CompletableFuture<?>> waits = new ArrayList<>();
        IntStream.range(0, 4096)
                .forEach(unused -> waits.add(node.tenants.whenSettled("red", LONG)));
        IntStream.range(0, 300)
                .forEach(unused -> waits.add(node.trill.whenConfirmed(version, LONG)));
        time.run(100);
        node.messaging.sent.clear();

        assertThat(node.trill.status().converged()).isFalse();
        assertThat(node.messaging.sent).containsOnlyOnce("trill-CallRequest");
        assertThat(settled("red", LONG).state()).isEqualTo(IntentState.INSTALLING);
        assertThat(waits).noneMatch(CompletableFuture::isDone);

        time.runUntil(() -> isOpen(2, 10));
        time.run(1000);
        assertThat(waits).allMatch(wait -> wait.isDone() && !wait.isCompletedExceptionally());
    }
}
