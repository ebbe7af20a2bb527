package org.onosproject.trill.core.link.lag;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.LagMemberView;
import org.onosproject.trill.api.view.LagMemberView.State;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.core.packet.Lacpdu;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.sim.Bond;
import org.onosproject.trill.core.sim.FloodWalk;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Igmp;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class LagTest {
    private static final Label RED = Label.fine(100, 1);
    private static final Label BLUE = Label.fine(100, 2);
    private static final MacAddress SERVER = Frames.station(1);

    private final Network net = new Network(CampusConfig.defaults());
    private final List<SimPort> hosts = List.of(net.edge(1), net.edge(2), net.edge(3));
    private final SimPort first = net.edge(1);
    private final SimPort second = net.edge(2);
    private final List<List<SimPort>> trunks =
            List.of(net.cable(1, 2), net.cable(1, 3), net.cable(2, 3));
    private Bond bond;

    private void attach(boolean lacp) {
        bond = new Bond(net, 1, lacp, List.of(first, second));
        net.config.tenant(RED, 10, first, second, hosts.get(0), hosts.get(1), hosts.get(2));
        if (!lacp) {
            bond.legs().forEach(leg -> net.config.port(leg, port -> port.withLag("server")));
        }
        net.converge();
        net.runUntil(
                () ->
                        states().size() > 1
                                && states().stream().allMatch(State.DISTRIBUTING::equals));
        net.speak(first, SERVER, 10);
        net.converge();
    }

    private List<State> states() {
        return net.views().lags(ImmutableQuery.builder().port(second.id()).build()).items().stream()
                .flatMap(lag -> lag.members().stream())
                .map(LagMemberView::state)
                .collect(toImmutableList());
    }

    private long floodsFrom(SimPort source) {
        return FloodWalk.from(net, source, 10).stream().filter(bond.enabled()::contains).count();
    }

    private boolean floodsArriveOnce() {
        return hosts.stream().allMatch(host -> floodsFrom(host) == 1);
    }

    /** The switches to which the third sends the server's unicast. */
    private List<Integer> unicast() {
        return net.sw(3)
                .installed(Aggregation.class)
                .flatMap(each -> each.rbridges().stream())
                .map(Nickname::value)
                .collect(toImmutableList());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void bothMembersCarryFramesAndEachFloodArrivesOnce(boolean lacp) {
        attach(lacp);
        net.speak(second, SERVER, 10);

        assertThat(unicast()).containsExactly(1, 2);
        assertThat(floodsArriveOnce()).isTrue();
        for (SimPort leg : bond.legs()) {
            assertThat(FloodWalk.from(net, leg, 10)).containsExactlyInAnyOrderElementsOf(hosts);
        }
        assertThat(net.views().stations(Query.all()).items())
                .singleElement()
                .matches(station -> station.moves() == 0 && station.lag() != null);
        assertThat(net.show.problems()).isEmpty();
        assertThat(net.show.health(RED, 10, first, second, hosts.get(2)).level())
                .isEqualTo(TenantHealth.Level.HEALTHY);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aMemberGoesAndReturnsWithinTwoTenthsOfASecond(boolean lacp) {
        attach(lacp);
        for (SimPort leg : bond.legs()) {
            bond.setCarrier(leg, false);
            assertThat(net.runUntil(() -> floodsArriveOnce() && unicast().size() == 1))
                    .isLessThan(20);
            net.run(1000);

            bond.setCarrier(leg, true);
            long dark = 0;
            for (int step = 0; step < 200; step++) {
                net.run(5);
                dark +=
                        floodsArriveOnce() && bond.enabled().stream().allMatch(SimPort::hasGates)
                                ? 0
                                : 5;
            }
            assertThat(dark).isLessThan(200);
            assertThat(unicast()).containsExactly(1, 2);
        }
        assertThat(net.views().stations(Query.all()).items())
                .singleElement()
                .matches(station -> station.moves() == 0);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aMemberThatReturnsBeforeItsSwitchHasRemovedItsRulesDuplicatesNothing(int index) {
        attach(false);
        SimPort leg = bond.legs().get(index);
        net.updates.updateDelay = each -> each == leg.owner() ? 300 : 1;
        bond.setCarrier(leg, false);
        net.run(130);
        bond.setCarrier(leg, true);
        for (int step = 0; step < 200; step++) {
            assertThat(hosts).allMatch(host -> floodsFrom(host) <= 1);
            assertThat(bond.legs()).allMatch(from -> floodsFrom(from) == 0);
            net.run(5);
        }
        net.runUntil(this::floodsArriveOnce);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aDrainNeverSendsUnicastWhereItIsDropped(boolean lacp) {
        attach(lacp);
        for (int number = 1; number <= 2; number++) {
            for (boolean drained : List.of(true, false)) {
                net.config.rbridge(number, old -> old.withDrained(drained));
                for (int step = 0; step < 400; step++) {
                    net.run(5);
                    assertThat(unicast())
                            .isNotEmpty()
                            .allMatch(
                                    nickname ->
                                            bond.enabled().contains(bond.legs().get(nickname - 1)));
                    assertThat(bond.enabled()).allMatch(SimPort::hasGates);
                    assertThat(lacp || floodsArriveOnce()).isTrue();
                }
                assertThat(unicast()).isEqualTo(drained ? List.of(3 - number) : List.of(1, 2));
                assertThat(bond.enabled()).hasSize(drained && lacp ? 1 : 2);
                assertThat(floodsArriveOnce()).isTrue();
                assertThat(net.views().status())
                        .matches(Status::converged)
                        .extracting(Status::problems)
                        .isEqualTo(List.of());
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aNewLeaderChangesNoEntry(boolean lacp) {
        attach(lacp);
        List<PacketOut> keepalives = net.campus().lacpKeepalives();
        int rewrites = rewrites();

        net.replaceLeader();
        assertThat(net.campus().lacpKeepalives()).isEqualTo(keepalives).hasSize(lacp ? 2 : 0);
        for (int number = 1; number <= 3; number++) {
            net.run(500);
            net.connect(net.sw(number));
            assertThat(bond.enabled()).hasSize(2);
        }
        net.converge();
        assertThat(rewrites()).isEqualTo(rewrites);
    }

    @Test
    void aNewLeaderChangesNoEntryOfABondWithoutATenant() {
        bond = new Bond(net, 1, true, List.of(first, second));
        net.converge();
        net.runUntil(() -> states().equals(List.of(State.DISTRIBUTING, State.DISTRIBUTING)));
        net.converge();
        int rewrites = rewrites();

        net.replaceLeader();
        for (int number = 1; number <= 3; number++) {
            net.run(500);
            net.connect(net.sw(number));
        }
        net.converge();
        assertThat(rewrites()).isEqualTo(rewrites);
    }

    private int rewrites() {
        return IntStream.rangeClosed(1, 3).map(number -> net.sw(number).rewrites()).sum();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void theOtherSwitchTakesOverWhenOneDies(int number) {
        attach(true);
        net.kill(net.sw(number));
        assertThat(
                        net.runUntil(
                                () ->
                                        floodsFrom(hosts.get(2)) == 1
                                                && unicast().equals(List.of(3 - number))))
                .isLessThan(1500);
    }

    @Test
    void aMemberWhoseSwitchHasNoTrunkIsWithdrawn() {
        attach(true);
        trunks.subList(0, 2).forEach(trunk -> trunk.forEach(end -> net.setCarrier(end, false)));
        assertThat(
                        net.runUntil(
                                () ->
                                        bond.enabled().equals(List.of(second))
                                                && floodsFrom(hosts.get(2)) == 1))
                .isLessThan(500);
    }

    @Test
    void aCableThatFailsSilentlyLeavesTheAggregation() {
        attach(true);
        bond.setCut(first, true);
        assertThat(net.runUntil(() -> unicast().equals(List.of(2)))).isBetween(2500L, 3200L);
        net.run(15_000);
        assertThat(floodsArriveOnce()).isTrue();

        bond.setCut(first, false);
        assertThat(net.runUntil(() -> unicast().size() == 2)).isLessThan(1500);
        assertThat(floodsArriveOnce()).isTrue();
    }

    @Test
    void anotherTenantThatForgesTheBondsIdentityChangesNothing() {
        attach(true);
        SimPort forger = net.edge(3);
        net.config.tenant(BLUE, 10, forger);
        net.converge();
        int rewrites = rewrites();

        new Bond(net, 1, true, List.of(forger));
        net.run(40_000);
        assertThat(net.show.port(forger).lag())
                .isNotNull()
                .isNotEqualTo(net.show.port(first).lag());
        assertThat(rewrites()).isEqualTo(rewrites);
        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void aTenantAddedToBothLegsInterruptsNothing() {
        attach(true);
        net.updates.afterUpdate =
                () -> assertThat(floodsArriveOnce() && bond.enabled().size() == 2).isTrue();
        net.config.tenant(BLUE, 20, first, second);
        net.converge();
        assertThat(first.open()).isEqualTo(second.open()).isEqualTo(VlanSet.of(10, 20));
    }

    @Test
    void legsWithOtherTenantsDoNotAggregateUntilTheyAgree() {
        attach(true);
        net.config.tenant(BLUE, 20, first);
        net.runUntil(
                () -> {
                    assertThat(bond.enabled()).contains(second);
                    return !net.show.problems().isEmpty();
                });
        assertThat(net.show.places()).containsExactly("lag-mismatch " + first);
        assertThat(bond.enabled()).containsExactly(second);
        assertThat(floodsArriveOnce()).isTrue();

        net.config.tenant(BLUE, 20, second);
        net.runUntil(() -> unicast().size() == 2 && net.views().status().converged());
        assertThat(net.show.problems()).isEmpty();
        assertThat(first.open()).isEqualTo(VlanSet.of(10, 20));
    }

    @Test
    void aVlanThatOneStaticMemberLacksStaysShutAndTheOthersGoOn() {
        attach(false);
        net.config.tenant(BLUE, 20, first);
        net.converge();
        assertThat(first.open()).isEqualTo(second.open()).isEqualTo(VlanSet.of(10));
        assertThat(net.show.places()).containsExactly("lag-mismatch " + first + " VLAN 20");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aBondThatHasNoVlanYetIsNoProblem(boolean lacp) {
        bond = new Bond(net, 1, lacp, List.of(first, second));
        bond.legs()
                .forEach(
                        leg ->
                                net.config.port(
                                        leg,
                                        port ->
                                                port.withVlans(VlanSet.NONE)
                                                        .withUntagged(VlanSet.NO_VLAN)
                                                        .withLag(lacp ? null : "server")));
        net.run(20_000);
        assertThat(states()).containsExactly(State.STANDBY, State.STANDBY);
        assertThat(net.views().status())
                .matches(Status::converged)
                .extracting(Status::problems)
                .isEqualTo(List.of());
    }

    @Test
    void aStaticMemberInAnotherTenantStaysShut() {
        attach(false);
        net.config.tenant(BLUE, 10, second);
        net.converge();
        assertThat(second.open()).isEqualTo(VlanSet.NONE);
        assertThat(floodsArriveOnce()).isTrue();
        assertThat(net.show.places()).containsExactly("lag-mismatch " + second);
    }

    @Test
    void staticMembersOnAPlainBridgeAreShut() {
        attach(false);
        net.move(second, first.segment());
        net.runUntil(() -> !first.hasGates() && !second.hasGates());
        net.run(30_000);
        assertThat(first.hasGates() || second.hasGates()).isFalse();
        assertThat(net.show.problems()).containsExactly("loop-detected", "loop-detected");
    }

    @Test
    void anAggregationIsOnePortOfASharedLan() {
        attach(false);
        SimPort other = net.plug(3, first.segment());
        for (int vlan = 11; vlan < 18; vlan++) {
            net.config.tenant(Label.fine(100, vlan), vlan, first, second, other);
        }
        net.converge();
        assertThat(first.open()).isEqualTo(second.open());
        assertThat(first.open().intersect(other.open())).isEqualTo(VlanSet.NONE);
        assertThat(first.open().union(other.open())).isEqualTo(VlanSet.parse("10-17"));
    }

    @Test
    void portsOfALanThatRepeatsLacpdusDoNotAggregate() {
        net.move(second, first.segment());
        net.converge();
        bond = new Bond(net, 1, true, List.of(first, second));
        net.run(60_000);
        assertThat(net.show.port(first).lag()).isNotEqualTo(net.show.port(second).lag());
        assertThat(bond.legs()).filteredOn(SimPort::hasGates).hasSize(1);
    }

    @Test
    void aDrainedMemberLeavesItsTenantHealthy() {
        attach(true);
        net.config.rbridge(1, old -> old.withDrained(true));
        net.converge();
        assertThat(states()).containsExactly(State.STANDBY, State.DISTRIBUTING);
        assertThat(net.show.health(RED, 10, first, second, hosts.get(2)).level())
                .isEqualTo(TenantHealth.Level.HEALTHY);
    }

    @Test
    void aLabelWithABondUsesNoSerialUnicast() {
        net.config.change(config -> config.withSerialUnicast(4));
        net.config.tenant(BLUE, 20, hosts.get(0), hosts.get(2));
        attach(false);
        assertThat(net.sw(3).installed(Flood.class).filter(flood -> !flood.serial().isEmpty()))
                .map(Flood::label)
                .containsExactly(BLUE);
    }

    @Test
    void aSwitchGoesOnHashingWhenOneOfItsTwoMembersIsLost() {
        SimPort third = net.edge(1);
        net.config.tenant(RED, 10, third);
        net.config.port(third, port -> port.withLag("server"));
        attach(false);
        net.setCarrier(third, false);
        net.converge();
        net.replaceLeader();
        net.connectAll();
        net.converge();
        assertThat(net.sw(1).installed(Aggregation.class))
                .singleElement()
                .matches(entry -> entry.hashes() && entry.egressPorts().size() == 1);
        assertThat(net.sw(2).installed(Aggregation.class))
                .singleElement()
                .matches(entry -> !entry.hashes());
    }

    @Test
    void aListenerBehindOneMemberIsBehindBoth() {
        attach(true);
        net.receive(hosts.get(2), Frames.tagged(Igmp.query("10.0.0.1"), 10));
        net.receive(first, Frames.tagged(Igmp.report("239.1.1.1"), 10));
        net.run(3000);
        for (SimPort leg : bond.legs()) {
            assertThat(
                            leg.owner()
                                    .installed(Flood.class)
                                    .filter(flood -> flood.group().isPresent())
                                    .flatMap(flood -> flood.egressPortsWith(any -> true).stream()))
                    .map(EgressPort::port)
                    .containsExactly(leg.id().port());
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aBondSpansAP4SwitchAndAnOpenFlowSwitch(boolean lacp) {
        net.speakTrill(1);
        net.speakTrill(3);
        trunks.get(0).get(1).adapter = true;
        trunks.get(2).get(0).adapter = true;
        attach(lacp);

        assertThat(bond.enabled()).hasSize(2);
        assertThat(floodsArriveOnce()).isTrue();
        assertThat(net.show.problems()).isEmpty();
        assertThat(
                        net.views()
                                .trace(
                                        ImmutableTraceRequest.builder()
                                                .port(hosts.get(2).id())
                                                .vlan(10)
                                                .destination(SERVER)
                                                .build())
                                .summary())
                .endsWith("by one of 2 members");
    }

    @Test
    void aPortWithoutLacpNeitherSpeaksNorJoins() {
        net.config.port(first, port -> port.withLacp(false));
        bond = new Bond(net, 1, true, List.of(first, second));
        net.converge();
        assertThat(first.sent).noneMatch(Lacpdu::matches);
        assertThat(bond.enabled()).containsExactly(second);
    }

    @Test
    void theSlowPathSendsOneCopyAndNoneBack() {
        attach(true);
        net.receive(
                hosts.get(2),
                Frames.tagged(Frames.data(Frames.station(3), MacAddress.BROADCAST), 10));
        assertThat(first.delivered().size() + second.delivered().size()).isEqualTo(1);

        net.receive(second, Frames.tagged(Frames.data(SERVER, MacAddress.BROADCAST), 10));
        net.receive(second, Frames.tagged(Frames.data(Frames.station(4), SERVER), 10));
        assertThat(first.delivered().size() + second.delivered().size()).isEqualTo(1);
        assertThat(hosts.get(2).delivered()).hasSize(1);
    }

    @Test
    void aTraceShowsEachMemberAsAnAlternative() {
        attach(false);
        ImmutableTraceRequest flood =
                ImmutableTraceRequest.builder().port(hosts.get(1).id()).vlan(10).build();
        TraceView unicast = net.views().trace(flood.withDestination(SERVER));

        assertThat(unicast.summary())
                .isEqualTo("delivered to the aggregation server, by one of 2 members");
        assertThat(net.views().trace(flood).delivered())
                .map(Endpoint::port)
                .containsExactlyInAnyOrder(hosts.get(0).id(), hosts.get(2).id(), second.id());
        assertThat(
                        net.views()
                                .trace(flood.withDestination(SERVER).withDown(second.id()))
                                .delivered())
                .map(Endpoint::port)
                .containsExactly(first.id());
    }
}
