package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.core.campus.PeeredCampuses.RED;
import static org.onosproject.trill.core.sim.Frames.station;

import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ImmutablePortConfig;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TreeView;
import org.onosproject.trill.api.view.WireView;
import org.onosproject.trill.core.packet.Discard;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableTag;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.packet.TrillData;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Igmp;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.Segment;
import org.onosproject.trill.core.sim.SimPort;

/** The frames that the controller forwards, between two campuses, and what it learns from them. */
class ForeignSlowPathTest {
    private static final String GROUP = "239.1.1.1";

    private static EthernetFrame frame(int source, MacAddress destination) {
        return Frames.tagged(Frames.data(station(source), destination), 10);
    }

    private static void assertEachPairGetsOneCopy(PeeredCampuses both) {
        both.red.forEach(
                (number, port) ->
                        assertThat(both.send(port, frame(number, MacAddress.BROADCAST)))
                                .as("the broadcast from %s", number)
                                .containsExactlyInAnyOrderElementsOf(both.redExcept(port)));
        both.red.forEach(
                (number, port) ->
                        both.red.forEach(
                                (other, far) ->
                                        assertThat(both.send(port, frame(number, station(other))))
                                                .as("unicast from %s to %s", number, other)
                                                .isEqualTo(
                                                        far == port ? List.of() : List.of(far))));
    }

    private static List<StationView> stations(Network net) {
        return net.views().stations(ImmutableQuery.builder().label(RED).build()).items();
    }

    @ParameterizedTest
    @EnumSource(Profile.class)
    void framesArriveOnceThroughForeignTransit(Profile profile) {
        PeeredCampuses both = PeeredCampuses.withForeignTransit(profile);
        assertEachPairGetsOneCopy(both);

        assertThat(both.send(both.local.get(3), frame(3, MacAddress.BROADCAST)))
                .containsExactlyInAnyOrder(both.local.get(1), both.local.get(2));
        assertThat(both.carried).isEmpty();
    }

    @Test
    void framesArriveOnceInARingOnEveryTree() {
        PeeredCampuses both = new PeeredCampuses(Profile.DRAFT).link(1, 11).link(2, 12);
        both.ours.cable(2, 3);
        List.of(both.ours, both.theirs).forEach(net -> net.config.change(old -> old.withTrees(3)));
        both.converge();
        assertEachPairGetsOneCopy(both);

        // A foreign RBridge may choose any tree.
        List<TreeView> trees = both.ours.views().trees();
        assertThat(trees).hasSize(3);
        for (TreeView tree : trees) {
            assertThat(both.floodOnTree(11, tree.root(), frame(11, MacAddress.BROADCAST)))
                    .as("tree %s", tree.number())
                    .containsExactlyInAnyOrderElementsOf(both.redExcept(both.red.get(11)));
        }
    }

    @Test
    void framesArriveOnceOverASharedLan() {
        PeeredCampuses both = new PeeredCampuses(Profile.DRAFT).link(1, 2, 11).converge();
        assertThat(both.ours.show.problems()).isEmpty();
        assertEachPairGetsOneCopy(both);
    }

    @Test
    void aBondOnBothSidesOfAForeignRBridgeGetsOneCopy() {
        PeeredCampuses both = PeeredCampuses.withForeignTransit(Profile.DRAFT);
        List<SimPort> members = List.of(both.ours.edge(1), both.ours.edge(2));
        both.ours.config.tenant(RED, 10, members.toArray(SimPort[]::new));
        members.forEach(member -> both.ours.config.port(member, old -> old.withLag("server")));
        both.settle();
        assertThat(members).allMatch(member -> member.open().contains(10));

        both.red.forEach(
                (number, port) ->
                        assertThat(both.send(port, frame(number, MacAddress.BROADCAST)))
                                .as("the broadcast from %s", number)
                                .containsOnlyOnceElementsOf(both.redExcept(port))
                                .filteredOn(members::contains)
                                .hasSize(1));
        for (SimPort member : members) {
            assertThat(both.send(member, frame(9, MacAddress.BROADCAST)))
                    .containsExactlyInAnyOrderElementsOf(both.red.values());
        }
    }

    @Test
    void serialCopiesReachForeignMembersOnce() {
        PeeredCampuses both = PeeredCampuses.withForeignTransit(Profile.DRAFT);
        both.ours.config.change(old -> old.withSerialUnicast(8));
        both.settle();

        assertThat(both.send(both.red.get(3), frame(3, MacAddress.BROADCAST)))
                .containsExactlyInAnyOrderElementsOf(both.redExcept(both.red.get(3)));
        assertThat(both.carried).isNotEmpty().noneMatch(data -> data.destination().isMulticast());
    }

    @Test
    void aPortOnALanChecksTheSenderAndTellsItsAdapterTo() {
        PeeredCampuses both = new PeeredCampuses(Profile.DRAFT).link(1, 2, 11).converge();
        SimPort port = both.peering.get(1);
        both.send(both.red.get(12), frame(12, MacAddress.BROADCAST));
        EthernetFrame forged =
                ImmutableEthernetFrame.copyOf(both.carried.get(0))
                        .withSource(both.peering.get(2).mac());

        assertThat(both.send(port, forged)).isEmpty();
        assertThat(both.red.get(1).delivered()).isEmpty();
        assertThat(both.ours.show.counter(port, Discard.REVERSE_PATH.counter())).isOne();

        WireView view =
                both.ours
                        .views()
                        .wire(ImmutableQuery.builder().port(port.id()).build())
                        .items()
                        .get(0);
        assertThat(List.of(view.checksSenders(), view.probed(), view.settled())).containsOnly(true);
        assertThat(view.senders())
                .filteredOn(sender -> sender.ingress().equals(both.nickname(12)))
                .extracting(WireView.Sender::mac)
                .containsOnly(both.peering.get(11).mac());
        assertThat(view.nextHops())
                .containsEntry(both.nickname(12).value(), both.peering.get(11).mac());
        assertThat(view.treeRoots()).containsEntry(1, both.nickname(12));
    }

    @Test
    void theHeaderIsWhatTheSwitchesWouldHaveMadeAndTheTagSurvives() {
        PeeredCampuses both = PeeredCampuses.withForeignTransit(Profile.RFC);
        both.ours.config.port(both.red.get(3), old -> old.withPriorityMap(Map.of(5, 2)));
        both.settle();
        Tag tag = ImmutableTag.of(5, true, 10);
        EthernetFrame sent =
                ImmutableEthernetFrame.copyOf(frame(3, MacAddress.BROADCAST)).withTags(tag);
        both.send(both.red.get(3), sent);

        TrillData data =
                Frames.decode(() -> TrillData.parse(Profile.RFC, both.carried.get(0).payload()));
        assertThat(data.ingress()).isEqualTo(both.nickname(3).value());
        assertThat(data.hopCount()).isEqualTo(SwitchSettings.HOP_COUNT - 1);
        assertThat(data.priority()).isEqualTo(2);
        assertThat(data.dropEligible()).isTrue();
        assertThat(both.redExcept(both.red.get(3)))
                .allSatisfy(port -> assertThat(port.delivered()).containsExactly(sent));
    }

    @Test
    void aForeignStationIsPlannedAndShownButNeitherStoredNorAHost() {
        PeeredCampuses both = PeeredCampuses.withForeignTransit(Profile.DRAFT);
        Network net = both.ours;
        net.speak(both.red.get(3), station(7), 10);
        net.run(1000);
        assertThat(net.store().values()).anyMatch(value -> value.contains(station(7).toString()));

        both.hear(station(7), 12);
        net.converge();
        assertThat(stations(net))
                .extracting(StationView::nickname)
                .containsExactly(both.nickname(12));
        assertThat(net.sw(3).installed(Station.class)).singleElement().matches(Station::foreign);
        assertThat(net.store().values()).noneMatch(value -> value.contains(station(7).toString()));
        assertThat(net.campus().views(net.now()).attachedStations(10, 10)).isEmpty();

        net.speak(both.red.get(2), station(7), 10);
        net.converge();
        assertThat(net.sw(3).installed(Station.class))
                .extracting(Station::rbridge)
                .containsExactly(both.nickname(2));
    }

    @Test
    void foreignStationsGoWhenTheirRBridgeLosesAnAppointmentOrWeLeaveTheLabel() {
        PeeredCampuses both = PeeredCampuses.withForeignTransit(Profile.DRAFT);
        SimPort second = both.theirs.edge(12);
        both.theirs.config.tenant(RED, 10, second);
        both.settle();
        both.hear(station(11), 11);
        both.hear(station(12), 12);

        both.theirs.setCarrier(second, false);
        both.settle();
        assertThat(stations(both.ours)).extracting(StationView::mac).containsExactly(station(11));

        List.of(1, 2, 3).forEach(number -> both.ours.setCarrier(both.red.get(number), false));
        both.ours.run(Campus.TICK);
        both.hear(station(12), 12);
        assertThat(stations(both.ours)).isEmpty();
    }

    @Test
    void aNewForwarderDoesNotAnnounceTheStationsOfTheForeignOneBeforeIt() {
        PeeredCampuses both = PeeredCampuses.withForeignTransit(Profile.DRAFT);
        Segment lan = both.ours.newLan();
        SimPort foreign = both.theirs.plug(11, lan);
        SimPort own = both.ours.plug(3, lan);
        UnaryOperator<ImmutablePortConfig> serve =
                old ->
                        ImmutablePortConfig.builder()
                                .vlans(VlanSet.parse("1,10"))
                                .putLabels(10, RED)
                                .build();
        both.theirs.config.port(foreign, old -> serve.apply(old).withDrbPriority(100));
        both.theirs.config.appoint(foreign, "1,10");
        both.ours.config.port(own, serve);
        both.settle();
        assertThat(own.open().contains(10)).isFalse();
        assertThat(both.ours.show.health(RED, 10, own, both.red.get(1)).level())
                .isEqualTo(TenantHealth.Level.HEALTHY);

        // Their port keeps its carrier, so it loses no appointment.
        both.hear(station(11), 11);
        both.hear(station(12), 12);
        lan.passes = (from, to) -> false;
        both.ours.runUntil(() -> own.open().contains(10));

        assertThat(own.sent)
                .extracting(EthernetFrame::source)
                .contains(station(12))
                .doesNotContain(station(11));
    }

    @Test
    void groupsAreFloodedWhileALabelHasAForeignMemberAndUntilTheNextQuery() {
        PeeredCampuses both = new PeeredCampuses(Profile.DRAFT);
        Network net = both.ours;
        net.cable(1, 2);
        net.converge();
        Runnable queryAndJoin =
                () -> {
                    both.send(both.red.get(1), Frames.tagged(Igmp.query("10.0.0.1"), 10));
                    both.send(both.red.get(2), Frames.tagged(Igmp.report(GROUP), 10));
                    net.run(3000);
                };
        BooleanSupplier pruned =
                () -> net.sw(1).installed(Flood.class).anyMatch(flood -> flood.group().isPresent());
        queryAndJoin.run();
        assertThat(pruned.getAsBoolean()).isTrue();

        both.link(1, 11).converge();
        queryAndJoin.run();
        assertThat(pruned.getAsBoolean()).isFalse();
        assertThat(both.send(both.red.get(2), Frames.tagged(Igmp.report(GROUP), 10)))
                .containsExactlyInAnyOrderElementsOf(both.redExcept(both.red.get(2)));

        net.setCarrier(both.peering.get(1), false);
        net.run(10_000);
        assertThat(pruned.getAsBoolean()).isFalse();
        queryAndJoin.run();
        assertThat(pruned.getAsBoolean()).isTrue();
    }
}
