package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConfigReader;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.Tenants;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class PortNamesTest {
    private static final Label RED = Label.fine(100, 1);
    private static final Label BLUE = Label.fine(100, 2);
    private static final VlanSet TEN = VlanSet.of(10);
    private static final VlanSet ONE = VlanSet.of(1);

    private final Network network = new Network();
    private final List<SimPort> trunk = network.cable(1, 2);
    private final SimPort peer = network.tap(2, 5, "peer");
    private StoredConfig stored = StoredConfig.empty();

    @BeforeEach
    void nameTheSwitch() {
        configure("");
    }

    private CampusConfig effective(StoredConfig next) {
        return ConfigReader.effective(Catalog.of(stored).with(next).stored());
    }

    private void store(StoredConfig next) {
        stored = Catalog.of(stored).with(next).stored();
        network.config.change(old -> ImmutableCampusConfig.copyOf(ConfigReader.effective(stored)));
    }

    private void configure(String more) {
        write("{'settleTime': 0, 'rbridges': {'of:1': {'name': 'leaf1'}}" + more + "}");
    }

    private void write(String document) {
        store(ImmutableStoredConfig.copyOf(stored).withDocument(document.replace('\'', '"')));
    }

    private static Tenant tenant(Label label, String... ports) {
        ImmutableTenant.Builder tenant = ImmutableTenant.builder().name("t" + label).label(label);
        Stream.of(ports)
                .forEach(
                        port ->
                                tenant.addEndpoints(
                                        TenantEndpoint.untagged(Values.port(port), 10)));
        return tenant.build();
    }

    private Tenant put(Label label, String... ports) {
        Tenant tenant = tenant(label, ports);
        store(Tenants.put(stored, tenant));
        assertThat(Tenants.record(stored, tenant.name()).orElseThrow().conflict()).isNull();
        return tenant;
    }

    private TenantHealth health(Tenant tenant) {
        return network.campus().healthCheck(List.of(), network.now()).apply(tenant);
    }

    private List<Problem> problems() {
        return network.views().status().problems();
    }

    private List<PortView> ports(String selector) {
        return network.views()
                .ports(ImmutableQuery.builder().port(Values.port(selector)).build())
                .items();
    }

    /** Converges, and checks at every step that the port passes no other VLANs than these. */
    private void convergeWithOnly(SimPort port, VlanSet allowed) {
        long end = network.now() + 15_000;
        network.runUntil(
                () -> {
                    assertThat(port.open().minus(allowed)).isEmpty();
                    return network.now() >= end;
                });
        assertThat(port.open()).isEqualTo(allowed);
    }

    private TraceView trace(String from, String... down) {
        return network.views()
                .trace(
                        ImmutableTraceRequest.builder()
                                .port(Values.port(from))
                                .down(Lists.transform(List.of(down), Values::port))
                                .build());
    }

    @Test
    void aNameWaitsForItsSwitchAndItsPort() {
        Tenant red = put(RED, "of:3/vnet0", "of:2/peer");
        network.converge();
        assertThat(health(red).reason())
                .isEqualTo("of:0000000000000003 is not an RBridge of this campus");
        network.cable(2, 3);
        network.converge();
        assertThat(health(red).level()).isEqualTo(TenantHealth.Level.DOWN);
        assertThat(health(red).reason())
                .isEqualTo("of:0000000000000003/vnet0 does not exist on its switch");
        convergeWithOnly(network.tap(3, 7, "vnet0"), TEN);
        assertThat(health(red).level()).isEqualTo(TenantHealth.Level.HEALTHY);
    }

    @Test
    void aTapKeepsItsTenantAndAStrangerDoesNotGetItsPlace() {
        Tenant red = put(RED, "leaf1/vnet0", "of:2/peer");
        SimPort first = network.tap(1, 7, "vnet0");
        network.converge();
        network.delete(first);
        SimPort stranger = network.tap(1, 7, "vnet9");
        SimPort second = network.tap(1, 8, "vnet0");
        convergeWithOnly(stranger, ONE);
        assertThat(second.open()).isEqualTo(TEN);
        assertThat(trace("of:2/peer").delivered()).containsExactly(Endpoint.of(second.id(), 10));
        assertThat(health(red).level()).isEqualTo(TenantHealth.Level.HEALTHY);
        assertThat(problems()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aNumberThatChangesItsNameStartsAnew(boolean leaderIsAway) {
        put(RED, "of:1/vnet*", "of:2/peer");
        SimPort port = network.tap(1, 7, "vnet0");
        network.converge();
        network.speak(port, MacAddress.valueOf("02:00:00:00:00:77"), VlanSet.NO_VLAN);
        assertThat(network.views().stations(Query.all()).items())
                .extracting(StationView::portName)
                .containsExactly("vnet0");
        if (leaderIsAway) {
            network.replaceLeader();
        }
        network.setName(port, "vnet1");
        network.connectAll();
        network.runUntil(() -> port.open().isEmpty());
        assertThat(network.views().stations(Query.all()).items()).isEmpty();
        convergeWithOnly(port, TEN);

        network.setName(port, "other");
        network.runUntil(() -> port.open().isEmpty());
        convergeWithOnly(port, ONE);
    }

    @Test
    void aNewLeaderHasThePlanBeforeAnySwitchConnects() {
        configure(", 'ports': {'of:1/8-9': {'vlans': 20}}");
        put(RED, "leaf1/vnet0", "of:2/peer");
        network.tap(1, 7, "vnet0");
        network.tap(1, 8, "vnet1");
        network.converge();
        List<PlanEntry> plan = List.copyOf(network.campus().plan(Network.device(1)));
        network.replaceLeader();
        assertThat(network.campus().flush(network.now()).records()).isEmpty();
        assertThat(network.campus().plan(Network.device(1)))
                .containsExactlyInAnyOrderElementsOf(plan);
    }

    @Test
    void portsWhoseNamesWereNotStoredAreNotInterrupted() {
        put(RED, "of:1/7-8", "of:2/5");
        SimPort port = network.tap(1, 7, "vnet0");
        network.converge();
        assertThat(
                        network.store()
                                .keySet()
                                .removeIf(
                                        key ->
                                                key.startsWith("name/")
                                                        || key.startsWith("numbered/")))
                .isTrue();
        network.replaceLeader();
        network.connectAll();
        long end = network.now() + 20_000;
        network.runUntil(
                () -> {
                    assertThat(List.of(port.open(), peer.open())).containsOnly(TEN);
                    return network.now() >= end;
                });
        assertThat(ports("of:1/vnet0")).extracting(PortView::port).containsExactly(port.id());
        assertThat(problems()).isEmpty();
    }

    @Test
    void tapsThatComeAndGoLeaveNothingBehind() {
        configure(", 'ports': {'of:*/vnet*': {'vlans': 20}}");
        network.converge();
        Set<String> keys = Set.copyOf(network.store().keySet());
        for (int number = 10; number < 15; number++) {
            SimPort tap = network.tap(1, number, "vnet" + number);
            convergeWithOnly(tap, VlanSet.of(20));
            network.delete(tap);
        }
        network.run(20_000);
        assertThat(network.store().keySet()).isEqualTo(keys);
    }

    @Test
    void aConflictThatOnlyTheSwitchShowsStaysShutAndIsReported() {
        Tenant red = put(RED, "of:1/7", "of:2/peer");
        put(BLUE, "of:1/vnet0");
        SimPort port = network.tap(1, 7, "vnet0");
        convergeWithOnly(port, VlanSet.NONE);
        assertThat(problems()).extracting(Problem::code).containsExactly("port-ambiguous");
        assertThat(health(red).reason()).isEqualTo("port-ambiguous at " + port);
        store(Tenants.remove(stored, "t" + BLUE));
        convergeWithOnly(port, TEN);
        assertThat(problems()).isEmpty();
    }

    @Test
    void namesThatOpenFlowCutsToTheSameTextStayShut() {
        put(RED, "of:1/tap0123456789ab", "of:2/peer");
        SimPort first = network.tap(1, 7, "tap0123456789ab");
        network.converge();
        SimPort second = network.tap(1, 8, "tap0123456789ab");
        convergeWithOnly(second, VlanSet.NONE);
        assertThat(first.open()).isEmpty();
        assertThat(problems())
                .extracting(Problem::code)
                .containsExactly("port-ambiguous", "port-ambiguous");
        network.delete(first);
        convergeWithOnly(second, TEN);
        assertThat(problems()).isEmpty();
    }

    @Test
    void aTenantsNumberThatPassesToAnotherInterfaceIsReportedUntilItIsDismissed() {
        Tenant red = put(RED, "of:1/7", "of:2/peer");
        SimPort first = network.tap(1, 7, "vnet0");
        network.converge();
        network.delete(first);
        network.run(20_000);
        assertThat(problems()).isEmpty();
        SimPort stranger = network.tap(1, 7, "vnet9");
        convergeWithOnly(stranger, TEN);
        network.replaceLeader();
        network.connectAll();
        network.converge();
        assertThat(problems())
                .extracting(Problem::message)
                .singleElement()
                .asString()
                .contains("vnet0", "passed to vnet9");
        assertThat(health(red).reason()).isEqualTo("port-renamed at " + stranger);

        ConnectPoint byName = Values.port("leaf1/vnet9");
        assertThat(network.campus().canDismiss(byName)).isTrue();
        network.campus().dismissTrunk(byName, network.now());
        assertThat(problems()).isEmpty();
        assertThat(network.campus().canDismiss(byName)).isFalse();
    }

    @Test
    void anInterfaceThatLeavesATenantsNumberIsReportedUntilItIsNamed() {
        put(RED, "of:1/7", "of:2/peer");
        SimPort first = network.tap(1, 7, "vnet0");
        network.converge();
        network.delete(first);
        SimPort second = network.tap(1, 8, "vnet0");
        network.converge();
        assertThat(problems())
                .extracting(Problem::message)
                .singleElement()
                .asString()
                .contains("vnet0 has returned as " + second);
        put(RED, "of:1/vnet0", "of:2/peer");
        network.converge();
        assertThat(second.open()).isEqualTo(TEN);
        assertThat(problems()).isEmpty();
    }

    @Test
    void aNameThatATenantHasLeftStaysShutUnderAnyNumber() {
        put(RED, "of:1/vnet0");
        store(Tenants.remove(stored, "t" + RED));
        convergeWithOnly(network.tap(1, 7, "vnet0"), VlanSet.NONE);
        assertThat(ports("of:1/7").get(0).reason())
                .contains("a tenant has left", "of:0000000000000001/vnet0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"leaf1/vnet0", "leaf1/7", "leaf1/7-9", "leaf*/vnet*"})
    void aSwitchWithANewIdKeepsItsPortsShutUntilItHasItsName(String endpoint) {
        String ports = "'ports': {'of:*/vnet*': {'cost': 2}}";
        configure(", " + ports);
        put(RED, endpoint, "of:2/peer");
        SimPort port = network.tap(1, 7, "vnet0");
        network.converge();
        network.rename(port.owner(), 3);
        network.runUntil(() -> port.open().isEmpty());
        convergeWithOnly(port, VlanSet.NONE);
        network.replaceLeader();
        network.connectAll();
        network.delete(port);
        SimPort again = network.tap(3, 7, "vnet0");
        convergeWithOnly(again, VlanSet.NONE);
        assertThat(problems()).extracting(Problem::code).containsExactly("switch-renamed");

        write("{'settleTime': 0, 'rbridges': {'of:3': {'name': 'leaf1'}}, " + ports + "}");
        convergeWithOnly(again, TEN);
        assertThat(problems()).isEmpty();
    }

    @Test
    void queriesAndTracesTakeNames() {
        put(RED, "leaf1/vnet0", "of:2/peer");
        network.tap(1, 7, "vnet0");
        network.tap(1, 8, "vnet1");
        network.converge();
        assertThat(ports("of:*/vnet*"))
                .extracting(PortView::name)
                .containsExactly("vnet0", "vnet1");
        assertThat(ports("leaf1/1-7")).extracting(PortView::name).containsExactly("eth1", "vnet0");
        assertThat(ports("leaf1/vnet2")).isEmpty();
        assertThat(
                        network.views()
                                .ports(
                                        ImmutableQuery.builder()
                                                .device(Values.device("leaf1"))
                                                .build())
                                .total())
                .isEqualTo(3);
        assertThat(network.views().rbridges())
                .extracting(RBridgeView::name)
                .containsExactly("leaf1", null);
        assertThat(trace("leaf1/vnet0").steps())
                .extracting(TraceStep::portName)
                .containsExactly("vnet0", "eth1", "peer");
        assertThat(trace("leaf1/vnet0", "of:1/vnet1").delivered())
                .containsExactly(Endpoint.of(peer.id(), 10));
        assertThat(trace("leaf1/vnet0", "of:*/eth*").delivered()).isEmpty();
        assertThat(network.campus().adapterToken(Values.port("leaf1/eth1")))
                .isEqualTo(network.campus().adapterToken(trunk.get(0).id()));
        assertThatThrownBy(() -> trace("leaf1/vnet*")).hasMessageContaining("2 ports");
        assertThatThrownBy(() -> trace("leaf1/vnet0", "of:1/x"))
                .hasMessageContaining("no such port");
        assertThatThrownBy(() -> ports("leaf2/1")).hasMessageContaining("no switch is named");
    }

    @Test
    void anAppointmentAndAStationApplyWhenTheirPortAppears() {
        configure(
                ", 'appointments': [{'port': 'leaf1/eth7', 'vlans': 1}], 'stations': [{'port': 'leaf1/vnet0', 'vlan': 1, 'mac': '02:00:00:00:00:77'}]");
        network.converge();
        SimPort appointed = network.plug(1, PortNumber.portNumber(7), peer.segment());
        network.converge();
        assertThat(appointed.open()).isEqualTo(ONE);
        assertThat(peer.open()).isEmpty();
        SimPort tap = network.tap(1, 8, "vnet0");
        network.converge();
        assertThat(network.views().stations(Query.all()).items())
                .extracting(StationView::port)
                .containsExactly(tap.id());
    }

    @Test
    void aDryRunBindsNames() {
        SimPort port = network.tap(1, 7, "vnet0");
        network.converge();
        Campus fork = network.campus().fork(network.now());
        fork.configure(effective(Tenants.put(stored, tenant(RED, "leaf1/vnet0"))), network.now());
        fork.settle(network.now());
        assertThat(
                        fork.views(network.now())
                                .ports(ImmutableQuery.builder().port(port.id()).build())
                                .items())
                .extracting(PortView::forwarding)
                .containsExactly(TEN);
        assertThat(ports("of:1/7")).extracting(PortView::forwarding).containsExactly(ONE);
    }
}
