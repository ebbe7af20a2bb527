package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantLimits;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.EndpointView.State;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** Switches 1, 2 and 3 in a line, and switch 4 beside switch 1. Tenants use the outer two. */
class ConfirmationsTest {
    private static final long SETTLE_TIME = 100;

    private final Network net = new Network(CampusConfig.defaults());
    private final List<SimPort> left = net.cable(1, 2);
    private final List<SimPort> right = net.cable(2, 3);
    private final List<SimPort> aside = net.cable(1, 4);
    private final SimPort near = net.tap(1, 10, "vnet0");
    private final SimPort far = net.tap(3, 10, "vnet0");
    private final SimPort plain = net.tap(1, 20, "lan");
    private Catalog catalog = Catalog.empty();

    @BeforeEach
    void makeTheTapsEdgePorts() {
        configure("");
    }

    private void configure(String ports) {
        String document = "{'ports': {'of:*/vnet*': {'edge': true, 'vlans': ''}" + ports + "}}";
        store(catalog.withDocument(document.replace('\'', '"')));
    }

    private void store(Catalog next) {
        catalog = next.commit();
        net.config.change(old -> ImmutableCampusConfig.copyOf(catalog.effective()));
        net.run(1);
    }

    private Tenant put(String name, int vlan, String... ports) {
        ImmutableTenant.Builder tenant = ImmutableTenant.builder().name(name);
        Stream.of(ports)
                .forEach(
                        port ->
                                tenant.addEndpoints(
                                        TenantEndpoint.tagged(Values.port(port), vlan)));
        store(catalog.putAll(List.of(tenant.build()), Set.of()));
        return catalog.tenant(name).orElseThrow().inForce();
    }

    private Tenant putRed() {
        return put("red", 10, "of:1/10", "of:3/10");
    }

    private Progress progress(Tenant tenant, boolean wasInstalled) {
        return net.campus().confirmations().tenants().of(tenant, wasInstalled);
    }

    private Progress endpoint(Tenant tenant, int index) {
        return net.campus()
                .confirmations()
                .tenants()
                .of(tenant.label(), tenant.endpoints().get(index));
    }

    private static void assertIs(Progress progress, State state, String cause) {
        assertThat(progress.reason()).contains(cause);
        assertThat(progress.state()).isEqualTo(state);
    }

    private long untilInstalled(Tenant tenant, boolean wasInstalled) {
        return net.runUntil(() -> progress(tenant, wasInstalled).state() == State.INSTALLED);
    }

    private void assertCarried(Tenant tenant) {
        assertThat(List.of(near, far)).allMatch(port -> port.open().contains(10));
        for (int number = 1; number <= 3; number++) {
            assertThat(net.sw(number).installed(Flood.class).map(Flood::label))
                    .contains(tenant.label());
            assertThat(net.sw(number).installed(Route.class).count()).isGreaterThanOrEqualTo(2);
            assertThat(net.sw(number).installed(ReversePath.class)).isNotEmpty();
        }
    }

    private ChangeProgress follow(Tenant tenant) {
        return follow(
                ImmutableChangeScope.builder()
                        .putEndpoints(
                                tenant.label(),
                                Lists.transform(tenant.endpoints(), TenantEndpoint::endpoint)));
    }

    private ChangeProgress follow(ImmutableChangeScope.Builder scope) {
        return net.campus().confirmations().follow(scope.build());
    }

    private static List<DeviceId> unconfirmed(ChangeProgress change) {
        return change.awaited().toConfirmation().unconfirmed();
    }

    @Test
    void faultsElsewhereHoldUpNoTenant() {
        net.converge();
        net.disconnect(net.sw(4));
        net.receive(plain, Frames.bpdu(1));
        net.receive(plain, Frames.bpdu(2));
        Tenant red = putRed();
        assertThat(progress(red, false).state()).isEqualTo(State.INSTALLING);

        net.runUntil(
                () -> {
                    net.setCarrier(aside.get(0), !aside.get(0).isUp());
                    net.run(1);
                    return progress(red, false).state() == State.INSTALLED;
                });

        assertCarried(red);
        assertThat(progress(red, false).reason()).isNull();
        assertThat(follow(red).awaited().isNothing()).isTrue();
        assertThat(net.campus().waitingFor(net.now()))
                .anyMatch(line -> line.contains("is not connected"))
                .anyMatch(line -> line.contains("root change"));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void eachSwitchThatCarriesTheLabelMustConfirmAndTheLastGivesTheSettleTime(int slow) {
        net.converge();
        net.sw(slow).frozen = true;
        net.sw(4).frozen = true;
        Tenant red = putRed();
        net.run(8000);
        assertIs(
                progress(red, false),
                State.INSTALLING,
                Network.device(slow) + " has not confirmed");
        assertThat(unconfirmed(follow(red))).containsExactly(Network.device(slow));

        net.sw(slow).frozen = false;
        untilInstalled(red, false);

        assertCarried(red);
        assertThat(progress(red, false).settledAt()).isEqualTo(net.now() + SETTLE_TIME);
    }

    @Test
    void otherTenantsOnTheSamePortsHoldUpNoTenant() {
        net.converge();
        net.updates.updateDelay = each -> 20;
        Tenant red = putRed();
        for (int vlan = 100; progress(red, false).state() != State.INSTALLED; vlan++) {
            assertThat(vlan).isLessThan(200);
            net.run(5);
            put("other" + vlan, vlan, "of:1/10", "of:3/10");
        }

        assertThat(net.campus().healthCheck(List.of(), net.now()).apply(red).reason()).isNull();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCampusThatStartsInstallsNoTenantBeforeItsTrunksAndRoutes(boolean wasInstalled) {
        net.updates.updateDelay = each -> each == net.sw(2) ? 700 : 5;
        Tenant red = putRed();

        untilInstalled(red, wasInstalled);

        assertCarried(red);
    }

    @Test
    void aSwitchOrAPortThatComesLateMustOpenFirstWhateverWasSeenBefore() {
        Tenant red = put("red", 10, "of:5/1", "of:1/30");
        net.converge();
        assertIs(progress(red, true), State.INSTALLING, "5 is not an RBridge of this campus");
        assertIs(endpoint(red, 1), State.INSTALLING, "/30 does not exist on its switch");

        SimPort onLateSwitch = net.edge(5);
        net.converge();
        assertIs(progress(red, true), State.INSTALLING, "/30 does not exist on its switch");
        SimPort latePort = net.tap(1, 30, "late");
        untilInstalled(red, true);

        assertThat(List.of(onLateSwitch, latePort)).allMatch(port -> port.open().contains(10));
    }

    @Test
    void aPortThatBouncesLeavesItsTenantInstalledButASwitchThatIsAwayDoesNot() {
        Tenant red = put("red", 10, "of:1/20", "of:3/10");
        net.converge();
        net.setCarrier(plain, false);
        net.run(100);
        assertIs(progress(red, false), State.INSTALLED, plain + " is down");
        assertIs(endpoint(red, 0), State.INSTALLED, plain + " is down");

        net.setCarrier(plain, true);
        net.run(1000);
        assertIs(endpoint(red, 0), State.INSTALLING, "DRB timer");
        assertIs(progress(red, false), State.INSTALLING, "DRB timer");
        assertThat(progress(red, true).state()).isEqualTo(State.INSTALLED);
        assertThat(endpoint(red, 1).state()).isEqualTo(State.INSTALLED);

        net.converge();
        net.disconnect(net.sw(3));
        net.run(100);
        assertIs(progress(red, true), State.INSTALLING, "3 is lost");
        assertThat(endpoint(red, 0).state()).isEqualTo(State.INSTALLED);
    }

    @Test
    void aLostOrRefusingSwitchInTransitHoldsUpOnlyANewTenant() {
        net.converge();
        net.campus().setLacksRules(Network.device(2), true);
        Tenant red = putRed();
        net.run(1000);
        assertIs(progress(red, false), State.INSTALLING, "2 has refused some rules");

        net.campus().setLacksRules(Network.device(2), false);
        net.disconnect(net.sw(2));
        net.run(1000);
        assertIs(progress(red, false), State.INSTALLING, "2 is lost");
        assertIs(endpoint(red, 0), State.INSTALLING, "2 is lost");
        assertThat(progress(red, true).state()).isEqualTo(State.INSTALLED);
        assertThat(
                        unconfirmed(
                                follow(
                                        ImmutableChangeScope.builder()
                                                .addPorts(near.id(), far.id()))))
                .containsExactly(Network.device(2));
    }

    @ParameterizedTest
    @ValueSource(strings = {"of:1/vnet7", "of:1/vnet7*", "of:1/7-9"})
    void anEndpointThatNoPortMatchesIsAbsentUntilOneAppears(String ports) {
        net.converge();
        Tenant red = put("red", 10, ports, "of:3/10");
        untilInstalled(red, false);
        assertIs(endpoint(red, 0), State.ABSENT, ports.substring("of:1".length()));
        assertIs(progress(red, false), State.INSTALLED, ports.substring("of:1".length()));

        SimPort tap = net.tap(1, 7, "vnet7");
        net.run(1);
        net.runUntil(() -> endpoint(red, 0).state() == State.INSTALLED);

        assertThat(tap.open()).containsExactly(10);
        assertThat(net.campus().confirmations().tenants().open(red.label(), red.endpoints().get(0)))
                .containsExactly(Endpoint.of(tap.id(), 10));
    }

    @Test
    void anEndpointOnACableHasFailedUntilTheCableGoes() {
        configure(", 'of:1/2': {'mode': 'auto'}");
        net.converge();
        assertThat(net.campus().confirmations().trunkPorts())
                .hasSize(6)
                .containsEntry(aside.get(0).id(), "eth2");
        Tenant red = put("red", 10, "of:1/2", "of:3/10");
        net.converge();
        assertIs(endpoint(red, 0), State.FAILED, "is cabled to another switch");
        assertIs(progress(red, true), State.FAILED, "is cabled to another switch");
        assertThat(endpoint(red, 1).state()).isEqualTo(State.INSTALLED);
        assertThat(follow(red).awaited().isNothing()).isTrue();

        aside.forEach(end -> net.setCarrier(end, false));
        net.move(aside.get(0), net.newLan());
        net.setCarrier(aside.get(0), true);
        net.converge();

        assertThat(progress(red, false).state()).isEqualTo(State.INSTALLED);
        assertThat(net.campus().confirmations().trunkPorts())
                .containsOnlyKeys(
                        left.get(0).id(), left.get(1).id(), right.get(0).id(), right.get(1).id());
    }

    @Test
    void anAmbiguousPortAMismatchAndAFullSwitchFailTheirTenants() {
        List<SimPort> lan = net.lan(2, 3);
        Tenant red = putRed();
        Tenant blue = put("blue", 10, "of:1/vnet0");
        put("green", 20, TrillJson.text(lan.get(0).id()));
        net.converge();
        Tenant pink = put("pink", 20, TrillJson.text(lan.get(1).id()));
        net.converge();
        assertIs(progress(red, true), State.FAILED, "port-ambiguous at " + near);
        assertIs(endpoint(blue, 0), State.FAILED, "port-ambiguous at " + near);
        assertIs(progress(pink, true), State.FAILED, "label-mismatch at " + lan.get(1));

        store(catalog.remove("blue"));
        untilInstalled(red, true);
        assertCarried(red);

        Tenant late = put("late", 30, "of:1/vnet1");
        net.config.change(config -> config.withMaxRules(TenantLimits.RULES_OF_AN_ENDPOINT));
        net.tap(1, 11, "vnet1");
        net.converge();
        assertIs(progress(late, true), State.FAILED, "maxRules");
    }

    @Test
    void aTenantOnASharedLanWaitsUntilOneOfItsPortsForwards() {
        List<SimPort> lan = net.lan(1, 3);
        net.converge();
        Tenant red =
                put("red", 10, TrillJson.text(lan.get(0).id()), TrillJson.text(lan.get(1).id()));

        untilInstalled(red, false);

        List<VlanSet> open = List.of(lan.get(0).open(), lan.get(1).open());
        assertThat(open).containsExactlyInAnyOrder(VlanSet.of(10), VlanSet.NONE);
        net.run(30_000);
        assertThat(List.of(lan.get(0).open(), lan.get(1).open())).isEqualTo(open);
    }

    @Test
    void aRemovalWaitsForTheSwitchesThatHadTheTenant() {
        Tenant red = putRed();
        net.converge();
        net.sw(2).frozen = true;
        net.disconnect(net.sw(3));
        net.disconnect(net.sw(4));
        store(catalog.remove("red"));
        ChangeProgress removal = follow(red);
        net.run(1000);
        assertThat(unconfirmed(removal))
                .containsExactlyInAnyOrder(Network.device(2), Network.device(3));

        net.sw(2).frozen = false;
        net.connect(net.sw(3));
        net.runUntil(() -> removal.awaited().isNothing());

        for (int number = 1; number <= 3; number++) {
            assertThat(net.sw(number).installed(Flood.class).map(Flood::label))
                    .doesNotContain(red.label());
        }
    }

    @Test
    void aTenantWaitsForALostSwitchThatMayStillServeAnEndpointThatItHasLost() {
        putRed();
        net.converge();
        net.disconnect(net.sw(3));
        Tenant red = put("red", 10, "of:1/10");
        net.run(1000);
        assertIs(progress(red, false), State.INSTALLING, "3 is lost");

        net.connect(net.sw(3));
        untilInstalled(red, false);

        assertThat(far.open()).isEmpty();
    }

    @Test
    void aTenantThatFollowsASwitchsNameIsInstalledAnew() {
        SimPort other = net.tap(3, 20, "lan");
        store(catalog.withDocument("{\"rbridges\": {\"of:1\": {\"name\": \"leaf\"}}}"));
        Tenant red = put("red", 10, "leaf/20");
        net.converge();
        net.run(1000);
        store(catalog.withDocument("{\"rbridges\": {\"of:3\": {\"name\": \"leaf\"}}}"));

        untilInstalled(red, true);

        assertThat(other.open()).containsExactly(10);
    }

    @Test
    void aPortsSettingsWaitForItsLinkAndForTheSwitchesInTouch() {
        net.converge();
        net.disconnect(net.sw(4));
        net.sw(2).frozen = true;
        putRed();
        configure(", 'of:1/20': {'vlans': '1,7'}");
        ChangeProgress change = follow(ImmutableChangeScope.builder().addPorts(plain.id()));
        assertThat(change.awaited().toConfirmation().waitingFor())
                .singleElement()
                .asString()
                .contains("VLAN timer");
        net.runUntil(() -> !unconfirmed(change).isEmpty() && plain.open().contains(7));
        net.run(100);
        assertThat(unconfirmed(change)).containsExactly(Network.device(2));

        net.sw(2).frozen = false;
        net.runUntil(() -> change.awaited().isNothing());
        assertThat(
                        unconfirmed(
                                follow(
                                        ImmutableChangeScope.builder()
                                                .addSwitches(Network.device(4)))))
                .containsExactly(Network.device(4));
    }

    @Test
    void aNewLeaderWaitsOnlyForTheTenantsSwitches() {
        Tenant red = putRed();
        net.converge();
        net.replaceLeader();
        net.connect(net.sw(1));
        net.connect(net.sw(3));
        net.run(500);
        assertIs(progress(red, false), State.INSTALLING, Network.device(2).toString());

        net.connect(net.sw(2));
        untilInstalled(red, false);

        assertCarried(red);
        assertThat(net.views().status().converged()).isFalse();
    }
}
