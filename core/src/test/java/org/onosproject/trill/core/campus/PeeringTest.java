package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.EndpointConfig;
import org.onosproject.trill.api.config.ImmutableEndpointConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForeignRouteView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.LspView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableLsp;
import org.onosproject.trill.core.packet.Interest;
import org.onosproject.trill.core.packet.IsIs;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.packet.SystemId;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.Segment;
import org.onosproject.trill.core.sim.SimPort;

class PeeringTest {
    private final TwoCampuses both = new TwoCampuses(Profile.DRAFT);
    private final Network a = both.a;
    private final Network b = both.b;

    private static IsisKey key(int id, int secret) {
        return IsisKey.of(id, IsisKey.Algorithm.HMAC_SHA_256, new byte[] {(byte) secret});
    }

    private static List<String> roots(Network net) {
        return Lists.transform(net.views().trees(), tree -> tree.number() + ":" + tree.root());
    }

    @ParameterizedTest
    @EnumSource(Profile.class)
    void twoCampusesAgreeOverEveryKindOfLink(Profile profile) {
        TwoCampuses pair = new TwoCampuses(profile);
        pair.peer(PortConfig.Mode.TRUNK, 1, 11);
        pair.peer(PortConfig.Mode.TRUNK, 1, 11);
        pair.peer(PortConfig.Mode.P2P, 3, 13);
        pair.peer(PortConfig.Mode.P2P, 3, 13);
        pair.peer(PortConfig.Mode.TRUNK, 2, 3, 12, 11);
        pair.settle();

        pair.assertHealthy();
        assertThat(roots(pair.a)).containsExactly("1:13", "2:12").isEqualTo(roots(pair.b));
        assertThat(TwoCampuses.database(pair.a)).as("six RBridges and a pseudonode").hasSize(7);
        assertThat(pair.a.views().isisNeighbours(Query.all()).items())
                .hasSize(8)
                .allMatch(each -> each.carriesData() && each.mtu() == 1540);
    }

    @ParameterizedTest
    @EnumSource(Profile.class)
    void p4SwitchesPeerWithoutAnAdapterAndComputeEveryTree(Profile profile) {
        TwoCampuses pair = new TwoCampuses(profile);
        List.of(1, 2, 3).forEach(pair.a::speakTrill);
        pair.peer(PortConfig.Mode.P2P, 1, 11);
        pair.peer(PortConfig.Mode.TRUNK, 2, 3, 12, 13);
        pair.a.ports().forEach(port -> port.adapter = false);
        pair.settle();

        pair.assertHealthy();
        assertThat(roots(pair.a)).containsExactly("1:13", "2:12").isEqualTo(roots(pair.b));
        assertThat(pair.a.views().isisNeighbours(Query.all()).items())
                .hasSize(5)
                .allMatch(each -> each.carriesData());
    }

    @Test
    void aPartOfOneCampusReachesTheRestThroughTheOther() {
        SimPort border = both.peer(PortConfig.Mode.TRUNK, 1, 11).get(0);
        both.peer(PortConfig.Mode.P2P, 3, 13);
        both.settle();
        both.cables.get(0).forEach(end -> a.setCarrier(end, false));
        a.run(1000);

        both.assertEachFloodArrivesOnce();
        assertThat(a.show.problems()).containsExactly("trunk-down");
        assertThat(
                        a.views()
                                .isisRoutes(
                                        ImmutableQuery.builder().device(Network.device(1)).build())
                                .items())
                .allMatch(route -> route.nextHops().equals(List.of(border.id())))
                .map(ForeignRouteView::distance)
                .containsExactly(20_000L, 40_000L, 60_000L);
    }

    @Test
    void aLabelThatOnlyASingleTagPeerCouldCarryIsReported() {
        TwoCampuses pair = new TwoCampuses(Profile.RFC);
        pair.b.config.rbridge(11, rbridge -> rbridge.withSingleTag(true));
        pair.peer(PortConfig.Mode.TRUNK, 1, 11);
        pair.settle();
        assertThat(pair.a.show.problems()).containsExactly("campus-partitioned");
        assertThat(pair.flood(pair.edges.get(0)))
                .containsExactlyInAnyOrder(pair.edges.get(1), pair.edges.get(2));
    }

    @Test
    void aPortThatIsNotLiveDoesNotPeer() {
        SimPort border = both.peer(PortConfig.Mode.TRUNK, 1, 11).get(0);
        both.peer(PortConfig.Mode.P2P, 3, 13);
        both.settle();
        Set<PortNumber> port = Set.of(border.id().port());
        a.campus().portLiveness(Network.device(1), port, port, a.now());
        a.run(5000);

        both.assertEachFloodArrivesOnce();
        assertThat(a.views().status().problems())
                .anyMatch(each -> each.message().contains("BFD is down at " + border));
    }

    @Test
    void theMetricFollowsTheSpeedAndTheCost() {
        SimPort border = both.peer(PortConfig.Mode.TRUNK, 1, 11).get(0);
        a.campus().portSpeeds(Network.device(1), Map.of(border.id().port(), 10_000L), a.now());
        a.config.port(border, port -> port.withCost(3));
        both.settle();
        assertThat(a.views().isisRoutes(Query.all()).items().get(0).distance()).isEqualTo(6000);
        assertThat(b.views().isisRoutes(Query.all()).items().get(0).distance()).isEqualTo(20_000);
    }

    @Test
    void withoutPeeringTheDatabasesAreSharedAndNoTransitIsInvited() {
        List<SimPort> lan = both.lan(1, 11);
        both.settle();

        both.assertSameDatabase();
        assertThat(a.views().isisDatabase(Query.all()).items())
                .allMatch(lsp -> lsp.overloaded() && lsp.neighbours().size() <= 2);
        assertThat(a.views().isisRoutes(Query.all()).items()).isEmpty();
        assertThat(a.show.places())
                .containsExactly("foreign-forwarder " + TrillJson.text(lan.get(0).id()));
        assertThat(b.show.problems()).isEmpty();

        both.peer(PortConfig.Mode.TRUNK, 3, 13);
        both.settle();
        both.assertHealthy();
    }

    @Test
    void aPortWhoseNeighbourDoesNotPeerSaysSo() {
        List<SimPort> link = both.peer(PortConfig.Mode.TRUNK, 1, 11);
        b.config.port(link.get(1), port -> port.withPeering(false));
        both.settle();
        assertThat(a.views().status().problems())
                .singleElement()
                .matches(
                        each ->
                                each.code().equals("peer-down")
                                        && each.message()
                                                .contains("do not announce the adjacency"));
        assertThat(both.flood(both.edges.get(0))).hasSize(2);
    }

    private void allocateLabel(SimPort guest) {
        EndpointConfig allocated = ImmutableEndpointConfig.builder().labelAllocated(true).build();
        both.owner(guest)
                .config
                .port(
                        guest,
                        old ->
                                old.withLabels(Map.of(1, Label.fine(4094, 5)))
                                        .withEndpoints(Map.of(1, allocated)));
    }

    @Test
    void aTenantThatIsAllocatedAPeersLabelLeavesThePeersTenantAlone() {
        SimPort first = a.edge(2);
        SimPort second = b.edge(12);
        allocateLabel(first);
        both.peer(PortConfig.Mode.TRUNK, 1, 11);
        both.settle();
        a.updates.afterUpdate = () -> assertThat(first.open()).containsExactly(1);
        allocateLabel(second);
        both.settle();
        assertThat(second.open()).isEmpty();
        assertThat(b.show.problems()).containsExactly("label-in-use");
        assertThat(a.show.problems()).isEmpty();
    }

    @Test
    void twoTenantsThatWereAllocatedOneLabelNeverMeet() {
        List<SimPort> guests = List.of(a.edge(2), b.edge(12));
        guests.forEach(this::allocateLabel);
        both.settle();
        assertThat(guests).allMatch(guest -> guest.open().contains(1));
        Stream.of(a, b)
                .forEach(
                        net ->
                                net.updates.afterUpdate =
                                        () ->
                                                guests.forEach(
                                                        guest ->
                                                                assertThat(both.flood(guest))
                                                                        .isEmpty()));
        both.peer(PortConfig.Mode.TRUNK, 1, 11);
        both.settle();
        assertThat(guests)
                .filteredOn(guest -> guest.open().isEmpty())
                .isNotEmpty()
                .allMatch(
                        guest ->
                                both.owner(guest)
                                        .show
                                        .places()
                                        .equals(
                                                List.of(
                                                        "label-in-use "
                                                                + TrillJson.text(guest.id()))));
        both.assertEachFloodArrivesOnce();

        for (SimPort guest : guests) {
            both.owner(guest).updates.afterUpdate = () -> {};
            both.owner(guest).config.endpoint(guest, 1, EndpointConfig.defaults());
        }
        a.run(1000);
        assertThat(both.flood(guests.get(0)))
                .as("once both ask for the label")
                .containsExactly(guests.get(1));
        both.assertHealthy();
    }

    @Test
    void campusesWithDifferentProfilesDoNotPeerAndSayWhy() {
        both.peer(PortConfig.Mode.TRUNK, 1, 11);
        both.peer(PortConfig.Mode.P2P, 3, 13);
        both.settle();
        b.config.change(config -> config.withProfile(Profile.RFC));
        a.run(4000);
        for (Network net : List.of(a, b)) {
            assertThat(net.views().status().problems())
                    .hasSize(2)
                    .allMatch(
                            each ->
                                    each.code().equals("peer-down")
                                            && each.message().contains("profile"));
        }
        assertThat(both.flood(both.edges.get(0)))
                .containsExactlyInAnyOrder(both.edges.get(1), both.edges.get(2));

        a.config.change(config -> config.withProfile(Profile.RFC));
        a.run(4000);
        both.assertHealthy();
    }

    @Test
    void aPortThatLosesItsAdapterOrItsCarrierStopsPeering() {
        List<SimPort> link = both.peer(PortConfig.Mode.TRUNK, 1, 11);
        both.peer(PortConfig.Mode.TRUNK, 3, 13);
        both.settle();
        link.get(0).adapter = false;
        a.run(5000);
        assertThat(a.views().status().problems())
                .singleElement()
                .matches(each -> each.message().contains("attach the wire adapter"));
        both.assertEachFloodArrivesOnce();

        a.setCarrier(link.get(0), false);
        a.run(500);
        assertThat(a.show.problems()).containsExactly("peer-down");
    }

    @ParameterizedTest
    @CsvSource({"1400, peer-down, 2", "1500, trunk-mtu, 5"})
    void theMtuTestFindsALinkThatIsTooSmall(int mtu, String problem, int receivers) {
        SimPort border = both.peer(PortConfig.Mode.TRUNK, 1, 11).get(0);
        border.segment().mtu = mtu;
        a.keepFrames = true;
        both.settle();
        assertThat(a.show.problems()).containsExactly(problem);
        assertThat(both.flood(both.edges.get(0))).hasSize(receivers);
        assertThat(border.lastHello().failedMtu()).hasSize(mtu < 1470 ? 1 : 0);

        border.segment().mtu = 1540;
        both.settle();
        both.assertHealthy();
    }

    @ParameterizedTest
    @EnumSource(
            value = PortConfig.Mode.class,
            names = {"TRUNK", "P2P"})
    void lostLspsAreMadeGood(PortConfig.Mode mode) {
        Segment link = both.peer(mode, 1, 11).get(0).segment();
        both.settle();
        link.loses =
                frame ->
                        frame.ethertype() == ControlFrames.IS_IS_ETHERTYPE
                                && frame.payload()[4] == IsIs.LSP;
        a.config.rbridge(2, rbridge -> rbridge.withTreeRootPriority(50_000));
        b.config.rbridge(12, rbridge -> rbridge.withTreeRootPriority(60_000));
        a.run(2000);
        assertThat(TwoCampuses.database(a)).isNotEqualTo(TwoCampuses.database(b));

        link.loses = frame -> false;
        a.run(11_000);
        both.assertHealthy();
        assertThat(roots(a)).containsExactly("1:12", "2:2");
    }

    @Test
    void lspsAreRenewedAndThoseThatVanishArePurged() {
        both.peer(PortConfig.Mode.TRUNK, 1, 11);
        List<SimPort> lan = both.peer(PortConfig.Mode.TRUNK, 2, 3, 12);
        both.settle();
        lan.forEach(port -> both.owner(port).setCarrier(port, false));
        a.run(1000);
        assertThat(a.views().isisDatabase(Query.all()).items())
                .filteredOn(lsp -> lsp.lifetime() == 0)
                .map(LspView::id)
                .containsExactly("0000.0000.000c.04-00");

        a.pause(600_000);
        a.run(61_000);
        assertThat(a.views().isisDatabase(Query.all()).items())
                .hasSize(6)
                .allMatch(lsp -> lsp.lifetime() > 1000);
        both.assertEachFloodArrivesOnce();
    }

    @Test
    void theHigherPriorityAndThenTheHigherIdKeepsANickname() {
        a.config.rbridge(1, rbridge -> rbridge.withNickname(Nickname.of(12)));
        a.config.rbridge(2, rbridge -> rbridge.withNickname(Nickname.of(500)));
        b.config.rbridge(13, rbridge -> rbridge.withNickname(Nickname.of(500)));
        both.peer(PortConfig.Mode.TRUNK, 1, 11);
        both.settle();

        assertThat(a.views().rbridges())
                .map(each -> each.nickname().value())
                .containsExactly(12, 2, 3);
        assertThat(b.views().rbridges())
                .map(each -> each.nickname().value())
                .containsExactly(11, 13, 500);
        assertThat(a.show.places()).containsExactly("nickname-in-use " + Network.device(2));
        both.assertEachFloodArrivesOnce();

        a.replaceLeader();
        a.connectAll();
        a.run(200);
        assertThat(a.views().rbridges().get(1).nickname().value()).isEqualTo(2);

        b.config.rbridge(13, rbridge -> rbridge.withNickname(Nickname.of(501)));
        both.settle();
        assertThat(a.views().rbridges().get(1).nickname().value()).isEqualTo(500);
        both.assertHealthy();
    }

    @Test
    void keysAreRolledWithoutLosingTheAdjacency() {
        for (Network net : List.of(a, b)) {
            net.setKeys(key(1, 1));
            net.config.change(config -> config.withIsisKey(1));
        }
        both.peer(PortConfig.Mode.P2P, 1, 11);
        both.settle();
        a.events.clear();
        Stream.of(a, b).forEach(net -> net.setKeys(key(1, 1), key(2, 2)));
        for (Network net : List.of(a, b)) {
            net.config.change(config -> config.withIsisKey(2));
            a.run(12_000);
        }
        Stream.of(a, b).forEach(net -> net.setKeys(key(2, 2)));
        both.settle();
        assertThat(a.events).noneMatch(event -> event.kind() == EventView.Kind.ISIS);
        both.assertHealthy();
    }

    @Test
    void aWrongKeyEndsPeeringAndGivesTheLanNoSecondForwarder() {
        both.peer(PortConfig.Mode.TRUNK, 1, 11);
        List<SimPort> lan = both.lan(3, 13);
        both.settle();
        a.setKeys(key(1, 1));
        b.setKeys(key(1, 2));
        Stream.of(a, b).forEach(net -> net.config.change(config -> config.withIsisKey(1)));
        a.updates.afterUpdate =
                () -> assertThat(lan.get(0).open().intersects(lan.get(1).open())).isFalse();
        both.settle();
        assertThat(a.show.problems()).contains("isis-authentication", "peer-down");

        a.setKeys();
        assertThat(a.show.problems()).contains("isis-key-missing");
    }

    @Test
    void aNewLeaderRewritesNothingAndThePeerSeesNoChange() {
        both.peer(PortConfig.Mode.TRUNK, 1, 11);
        both.peer(PortConfig.Mode.P2P, 3, 13);
        both.peer(PortConfig.Mode.TRUNK, 2, 3, 12);
        both.settle();
        Supplier<List<Integer>> rewrites =
                () ->
                        Lists.newArrayList(
                                Lists.transform(both.edges, edge -> edge.owner().rewrites()));
        List<Integer> before = rewrites.get();
        for (Network net : List.of(a, b)) {
            net.loseLeader();
            a.run(3000);
            net.replaceLeader();
            a.run(100);
            net.connectAll();
            both.settle();
        }
        assertThat(rewrites.get()).isEqualTo(before);
        both.assertHealthy();
    }

    /** The other campus forwards on both LANs, and goes on doing so without its cluster. */
    @Test
    void theLossOfOneClusterLeavesTheOtherWholeAndClosesNoLoop() {
        List<SimPort> trunk = both.peer(PortConfig.Mode.TRUNK, 1, 11);
        List<SimPort> first = both.lan(2, 12);
        List<SimPort> second = both.lan(3, 13);
        both.settle();
        both.assertHealthy();
        Runnable noLoop =
                () ->
                        assertThat(
                                        Stream.of(
                                                        trunk.stream()
                                                                .anyMatch(
                                                                        end ->
                                                                                both.flood(
                                                                                                        both
                                                                                                                .edges
                                                                                                                .get(
                                                                                                                        end
                                                                                                                                        == trunk
                                                                                                                                                .get(
                                                                                                                                                        0)
                                                                                                                                ? 0
                                                                                                                                : 3))
                                                                                                .size()
                                                                                        > 5),
                                                        first.get(0)
                                                                .open()
                                                                .intersects(first.get(1).open()),
                                                        second.get(0)
                                                                .open()
                                                                .intersects(second.get(1).open()))
                                                .filter(joined -> joined))
                                .hasSizeLessThan(2);
        a.updates.afterUpdate = noLoop;
        b.updates.afterUpdate = noLoop;

        b.loseLeader();
        both.settle();
        assertThat(both.flood(both.edges.get(0)))
                .containsExactlyInAnyOrder(both.edges.get(1), both.edges.get(2), first.get(0));
        assertThat(a.show.problems()).containsOnly("peer-down", "peer-unheard");
        a.replaceLeader();
        a.connectAll();
        both.settle();

        b.replaceLeader();
        b.connectAll();
        both.settle();
        both.assertHealthy();
    }

    @Test
    @Tag("slow")
    void tooLargeADatabaseEndsPeeringAndLeavesTheCampusWhole() {
        List<SimPort> link = both.peer(PortConfig.Mode.TRUNK, 1, 11);
        both.settle();
        for (int system = 1000; system < 9200; system++) {
            Lsp lsp =
                    ImmutableLsp.builder()
                            .systemId(SystemId.of(system))
                            .sequence(1)
                            .lifetime(25)
                            .build();
            a.receive(
                    link.get(0),
                    ImmutableEthernetFrame.copyOf(Frames.of(lsp)).withSource(link.get(1).mac()));
            a.run(system % 10 == 0 ? 28 : 0);
        }
        a.run(1000);
        assertThat(a.show.problems()).containsExactly("lsdb-full", "peer-down");
        assertThat(both.flood(both.edges.get(0)))
                .containsExactlyInAnyOrder(both.edges.get(1), both.edges.get(2));
        assertThat(a.views().isisDatabase(Query.all()).items())
                .filteredOn(LspView::own)
                .allMatch(LspView::overloaded);

        a.run(60_000);
        both.assertHealthy();
    }

    @Test
    void aForwarderThatLosesAnAppointmentSaysSoAndNamesItsRootBridges() {
        SimPort border = both.peer(PortConfig.Mode.TRUNK, 1, 11).get(0);
        SimPort second = both.lan(1).get(0);
        both.settle();
        a.keepFrames = true;
        a.receive(both.edges.get(0), Frames.bpdu(5));
        a.setCarrier(second, false);
        a.run(1000);
        assertThat(Iterables.getLast(border.lsps()).interests())
                .filteredOn(range -> range.first().equals(TwoCampuses.LABEL))
                .singleElement()
                .returns(1L, Interest::lostCounter)
                .returns(List.of(Frames.station(5)), Interest::rootBridges);
    }

    @Test
    void equalSystemIdsAreReportedAndGiveTheLanNoSecondForwarder() {
        SimPort ours = a.edge(1);
        SimPort theirs = b.plug(1, PortNumber.portNumber(77), ours.segment());
        both.settle();
        assertThat(a.show.places()).contains("system-id-in-use " + Network.device(1));
        assertThat(ours.open().intersects(theirs.open())).isFalse();
    }

    @ParameterizedTest
    @Tag("slow")
    @ValueSource(ints = {1, 2})
    void randomFaultsDuplicateNothingAndAllHeals(int seed) {
        Random random = new Random(seed);
        TwoCampuses pair = new TwoCampuses(seed % 2 == 0 ? Profile.DRAFT : Profile.RFC);
        List<List<SimPort>> links = new ArrayList<>(pair.cables);
        links.add(pair.peer(PortConfig.Mode.TRUNK, 1, 11));
        links.add(pair.peer(PortConfig.Mode.P2P, 3, 13));
        links.add(pair.peer(PortConfig.Mode.TRUNK, 2, 12, 13));
        pair.settle();
        for (Network net : List.of(pair.a, pair.b)) {

            net.updates.updateDelay = each -> random.nextInt(80);
            net.updates.afterUpdate =
                    () ->
                            pair.edges.forEach(
                                    edge -> assertThat(pair.flood(edge)).doesNotHaveDuplicates());
        }
        for (int fault = 0; fault < 6; fault++) {
            List<SimPort> link = links.get(random.nextInt(links.size()));
            int number = 1 + random.nextInt(3) + 10 * random.nextInt(2);
            Network net = pair.owner(number);
            switch (random.nextInt(4)) {
                case 0:
                    link.forEach(end -> pair.owner(end).setCarrier(end, false));
                    break;
                case 1:
                    link.get(0).segment().passes = (from, to) -> false;
                    break;
                case 2:
                    net.config.rbridge(
                            number,
                            old ->
                                    old.withTreeRootPriority(random.nextInt(65_536))
                                            .withDrained(random.nextBoolean()));
                    break;
                default:
                    net.replaceLeader();
                    net.connectAll();
            }
            pair.a.run(15_000);
            pair.assertEachFloodArrivesOnce();
            link.get(0).segment().passes = (from, to) -> true;
            link.forEach(end -> pair.owner(end).setCarrier(end, true));
            pair.a.run(15_000);
            pair.assertHealthy();
        }
    }
}
