package org.onosproject.trill.core.link.hello;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.ForeignView;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.campus.ImmutableDrops;
import org.onosproject.trill.core.link.model.NeighborTable;
import org.onosproject.trill.core.packet.Hello;
import org.onosproject.trill.core.packet.ImmutableAppointedRange;
import org.onosproject.trill.core.packet.ImmutableHello;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.packet.SystemId;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** What our Hellos say to a foreign RBridge, and what we take from its own. */
class AdjacencyTest {
    private static final ImmutableHello HELLO = Frames.foreignHello().holdingTime(60).build();

    private final Network net = new Network();
    private final SimPort port = net.edge(1);

    private Hello answerTo(Hello hello) {
        net.receive(port, Frames.of(hello));
        net.run(3100);
        return port.lastHello();
    }

    /** Sends one Hello on each VLAN of the range, all at once. */
    private void claim(ImmutableHello hello, int first, int last) {
        for (int vlan = first; vlan <= last; vlan++) {
            net.receive(port, Frames.of(hello.withOuterVlan(vlan).withAppointedForwarder(true)));
        }
        net.run(100);
    }

    private void enable(String vlans) {
        net.config.enable(vlans, List.of(port));
        net.converge();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyClaimPastTheRateLimitInhibits(boolean guarded) {
        enable("1-1001");
        if (guarded) {
            net.config.tenant(Label.fine(100, 7), 1001, port);
            net.converge();
            IntStream.range(0, 300)
                    .forEach(each -> net.receive(port, Frames.of(HELLO.withOuterVlan(1001))));
        }
        assertThat(port.open()).contains(1001);
        claim(HELLO.withHelloReduction(true), 2, 1001);
        assertThat(net.show.counter(port, "control_rate_limited")).isPositive();
        assertThat(port.open()).isEqualTo(guarded ? VlanSet.NONE : VlanSet.of(1));
    }

    /** The switch's meter lets 250 Hellos of a burst through, and reports the others much later. */
    @ParameterizedTest
    @ValueSource(strings = {"1-1001", "1,1001"})
    void aBurstOfDisputingClaimsInhibitsEveryVlanBeforeAnyDropIsReported(String enabled) {
        enable(enabled);
        claim(HELLO, 2, 251);
        assertThat(port.open()).isEmpty();
        if (net.show.link(port).foreign().isEmpty()) {
            assertThat(net.campus().waitingFor(net.now()))
                    .anyMatch(why -> why.contains("may claim"));
        } else {
            assertThat(net.show.problems()).contains("foreign-forwarder");
        }
        assertThat(net.runUntil(() -> port.open().contains(1001))).isBetween(59_000L, 61_000L);
    }

    @Test
    void aBurstOfClaimsFromAnRBridgeThatFollowsOurDrbLeavesOurVlansOpen() {
        enable("1,1001");
        claim(HELLO.withLanId(port.lastHello().lanId()), 2, 251);
        assertThat(net.show.counter(port, "control_rate_limited")).isPositive();
        assertThat(port.open()).containsExactly(1, 1001);
    }

    @Test
    void claimsWithinTheRateLimitInhibitOnlyTheirVlans() {
        enable("1-1001");
        claim(HELLO, 2, 151);
        assertThat(port.open()).hasSize(1001 - 150);
    }

    @Test
    void aNeighboursClaimsDoNotCrowdOutItsAdjacency() {
        enable("1-300");
        IntStream.rangeClosed(2, 300)
                .forEach(vlan -> net.receive(port, Frames.of(HELLO.withOuterVlan(vlan))));
        answerTo(HELLO.withNeighbours(port.mac()));
        assertThat(net.show.link(port).foreign()).singleElement().matches(ForeignView::twoWay);
    }

    @Test
    void claimsThatTheSwitchMayHaveDroppedInhibitEveryVlan() {
        enable("1-1001");
        Drops metered =
                ImmutableDrops.of(port.id(), Drops.Traffic.CONTROL, Drops.Cause.METERED, 750);
        net.campus().dropped(metered, net.now());
        answerTo(HELLO.withOuterVlan(2).withAppointedForwarder(true));
        assertThat(port.open()).as("the loss came before any claim").hasSize(1000);

        net.campus().dropped(metered, net.now());
        net.run(100);
        assertThat(port.open()).isEmpty();
        assertThat(net.show.problems()).contains("foreign-forwarder");
        assertThat(net.runUntil(() -> port.open().size() == 1001)).isBetween(56_000L, 58_000L);
    }

    @Test
    void aPeerThatWeCannotHearGetsEveryClaimThreeTimesInAHoldingTime() {
        enable("1-200");
        port.sent.clear();
        net.run(9100);
        Multiset<Integer> claims =
                HashMultiset.create(Lists.transform(port.hellos(), Hello::outerVlan));
        assertThat(VlanSet.range(1, 200)).allMatch(vlan -> claims.count(vlan) >= 3);
    }

    @Test
    void thePointToPointHandshakeHasThreeSteps() {
        net.config.port(port, old -> old.withMode(PortConfig.Mode.P2P));
        net.converge();
        ImmutableHello down = HELLO.withPointToPoint(true).withP2pCircuit(77);
        ImmutableHello naming =
                down.withP2pNeighbour(SystemId.of(1))
                        .withP2pNeighbourCircuit(port.lastHello().p2pCircuit());

        assertThat(answerTo(naming.withP2pState(Hello.ThreeWay.UP)).p2pState())
                .as("it has missed our restart")
                .isEqualTo(Hello.ThreeWay.DOWN);
        assertThat(answerTo(down).p2pState()).isEqualTo(Hello.ThreeWay.INITIALIZING);
        assertThat(port.lastHello().p2pNeighbourCircuit()).isEqualTo(77);
        assertThat(answerTo(naming.withP2pState(Hello.ThreeWay.INITIALIZING)).p2pState())
                .isEqualTo(Hello.ThreeWay.UP);
        assertThat(
                        answerTo(naming.withP2pState(Hello.ThreeWay.UP).withP2pNeighbourCircuit(99))
                                .p2pState())
                .isEqualTo(Hello.ThreeWay.INITIALIZING);
    }

    @Test
    void theLanIdIsTheDrbsAndOnlyNeighboursOnTheDesignatedVlanAreListed() {
        enable("1-2");
        assertThat(answerTo(HELLO.withOuterVlan(2)).neighbours()).isEmpty();
        Hello answer = answerTo(HELLO.withPriority(100).withPseudonode(42).withHoldingTime(5));
        assertThat(answer.neighbours()).containsExactly(Frames.FOREIGN_MAC);
        assertThat(NodeId.of(answer.lanId(), answer.pseudonode()))
                .isEqualTo(NodeId.of(Frames.FOREIGN_ID, 42));

        answerTo(HELLO.withOuterVlan(2));
        assertThat(answerTo(HELLO.withOuterVlan(2)).neighbours()).isEmpty();
    }

    @Test
    void theDrbBypassesThePseudonodeUntilItHasTwoAdjacencies() {
        net.converge();
        ImmutableHello hearing = HELLO.withNeighbours(port.mac());
        assertThat(answerTo(hearing).bypassPseudonode()).isTrue();
        net.receive(port, Frames.of(hearing.withSystemId(SystemId.of(0xEE)), Frames.station(9)));
        assertThat(answerTo(hearing).bypassPseudonode()).isFalse();
        assertThat(port.lsps())
                .filteredOn(lsp -> lsp.pseudonode() == port.lastHello().pseudonode())
                .last()
                .matches(lsp -> lsp.neighbours().size() == 2);
    }

    @Test
    void aTrunkListsNoVlansAndOnlyAPortThatSpeaksTrillHasOptions() {
        net.config.port(port, old -> old.withMode(PortConfig.Mode.TRUNK));
        net.converge();
        assertThat(port.lastHello().enabledVlans()).isEmpty();
        assertThat(port.lastHello().extendedFlooding()).isTrue();
        assertThat(port.lastHello().optionSupport().word()).isZero();
        net.speakTrill(1);
        assertThat(answerTo(HELLO).optionSupport().word()).isNotZero();
    }

    @Test
    void aFullTableMakesRoomForAHigherPriority() {
        net.converge();
        IntStream.range(0, NeighborTable.LIMIT)
                .forEach(each -> net.receive(port, Frames.of(HELLO, Frames.station(each))));
        answerTo(HELLO.withPriority(100));
        assertThat(net.show.link(port).foreign()).hasSize(NeighborTable.LIMIT);
        assertThat(net.show.link(port).drb()).isEqualTo(Frames.FOREIGN_MAC.toString());
    }

    @ParameterizedTest
    @CsvSource({"DRAFT, 1", "RFC, 0"})
    void onlyInTheDraftDoAppointmentsOutlastAChangeOfTheDrbsPort(Profile profile, int open) {
        net.config.change(config -> config.withProfile(profile));
        net.converge();
        answerTo(
                HELLO.withPriority(100)
                        .withAppointments(ImmutableAppointedRange.of(Nickname.of(1), 1, 1))
                        .withHasAppointments(true));
        assertThat(port.open()).containsExactly(1);
        net.receive(port, Frames.of(HELLO.withPriority(110).withPortId(2), Frames.station(9)));
        net.run(100);
        assertThat(port.open()).hasSize(open);
    }
}
