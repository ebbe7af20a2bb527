package org.onosproject.trill.core.link.forwarder;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableAppointedRange;
import org.onosproject.trill.core.packet.ImmutableHello;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** The eight rules of section 3 of the Appointed Forwarders draft. */
class InhibitionTest {
    private final Network net =
            new Network(
                    ImmutableCampusConfig.builder()
                            .settleTime(Duration.ZERO)
                            .handover(CampusConfig.Handover.TIMERS)
                            .build());

    private SimPort served(String vlans) {
        SimPort port = net.edge(1);
        net.config.enable(vlans, List.of(port));
        net.converge();
        return port;
    }

    private void claim(SimPort port, int vlan, int seconds) {
        net.receive(
                port,
                Frames.of(
                        Frames.foreignHello()
                                .outerVlan(vlan)
                                .appointedForwarder(true)
                                .holdingTime(seconds)
                                .build()));
        net.run(20);
    }

    private long reopens(SimPort port, int vlan) {
        assertThat(port.open()).doesNotContain(vlan);
        return net.runUntil(() -> port.open().contains(vlan));
    }

    @Test
    void rule1ARestartedSwitchStartsItsDrbTimersAndNoOthers() {
        SimPort port = served("1");
        claim(port, 1, 600);
        net.campus().switchRestarted(port.id().deviceId(), net.now());
        net.run(20);

        assertThat(reopens(port, 1)).isBetween(8900L, 9100L);
    }

    @Test
    void rule2BecomingDrbSetsTheDrbTimer() {
        SimPort port = served("1");
        net.receive(port, Frames.of(Frames.foreignHello().priority(100).holdingTime(2).build()));
        net.run(2300);

        assertThat(net.show.forwarder(port, 1).timer()).isEqualTo(ForwarderView.Timer.DRB);
        assertThat(reopens(port, 1)).isBetween(8600L, 9000L);
    }

    @Test
    void rule3LosingTheElectionExpiresTheDrbTimer() {
        SimPort port = net.edge(1);
        net.run(1000);
        net.receive(
                port,
                Frames.of(
                        Frames.foreignHello()
                                .priority(100)
                                .addAppointments(ImmutableAppointedRange.of(Nickname.of(1), 1, 1))
                                .build()));

        assertThat(reopens(port, 1)).isLessThan(20);
    }

    @Test
    void aChangeOfWinnerWithinOneRBridgeChangesNothing() {
        List<SimPort> lan = net.lan(1, 1);
        net.converge();
        net.updates.afterUpdate =
                () -> assertThat(lan.get(0).open().union(lan.get(1).open())).containsExactly(1);
        net.config.port(lan.get(0), port -> port.withDrbPriority(100));
        net.run(100);

        assertThat(net.show.link(lan.get(0)).drb()).isEqualTo(lan.get(0).toString());
        assertThat(net.show.forwarder(lan.get(0), 1).state())
                .isEqualTo(ForwarderView.State.FORWARDING);
    }

    @Test
    void rule4AClaimInhibitsItsOwnVlanForTheLongestHoldingTimeHeard() {
        SimPort port = served("1-4094");
        claim(port, 4094, 20);
        claim(port, 4094, 2);
        claim(port, 7, 5);

        assertThat(port.open()).isEqualTo(VlanSet.ALL.minus(VlanSet.of(7, 4094)));
        assertThat(reopens(port, 7)).isBetween(4900L, 5100L);
        assertThat(reopens(port, 4094)).isBetween(14_800L, 15_100L);
    }

    @Test
    void rule4TheTimerRunsAlsoWhileWeAreNotAppointed() {
        SimPort port = served("1");
        ImmutableHello drb = Frames.foreignHello().priority(100).holdingTime(30).build();
        net.receive(port, Frames.of(drb));
        net.run(20);
        assertThat(port.open()).isEmpty();
        net.receive(port, Frames.of(drb.withAppointedForwarder(true).withHoldingTime(5)));
        net.run(1000);
        net.receive(
                port,
                Frames.of(
                        drb.withAppointments(ImmutableAppointedRange.of(Nickname.of(1), 1, 1))
                                .withHasAppointments(true)));

        assertThat(reopens(port, 1)).isBetween(3900L, 4100L);
    }

    @Test
    void aClaimInhibitsTheVlanThatItWasSentOnAndTheOneThatItArrivedOn() {
        SimPort port = served("1-4");
        net.receive(
                port,
                Frames.tagged(
                        Frames.of(
                                Frames.foreignHello()
                                        .outerVlan(2)
                                        .appointedForwarder(true)
                                        .build()),
                        3));
        net.run(20);

        assertThat(port.open()).containsExactly(1, 4);
    }

    @Test
    void oneHelloCanClaimAListOfVlans() {
        SimPort port = served("1-9");
        net.receive(
                port,
                Frames.of(
                        Frames.foreignHello()
                                .appointedVlans(VlanSet.of(2, 3))
                                .addAppointments(
                                        ImmutableAppointedRange.of(Frames.FOREIGN_NICKNAME, 8, 9))
                                .build()));
        net.run(20);

        assertThat(port.open()).containsExactly(1, 4, 5, 6, 7);
    }

    @ParameterizedTest
    @EnumSource
    void rule5ANewlyEnabledVlanWaitsUnlessAnotherPortHadIt(CampusConfig.Handover handover) {
        net.config.change(config -> config.withHandover(handover));
        List<SimPort> lan = net.lan(1, 1);
        net.converge();
        net.config.enable("1-3", List.of(lan.get(0)));
        assertThat(reopens(lan.get(0), 2)).isBetween(8900L, 9100L);

        net.config.enable("1-3", List.of(lan.get(1)));
        assertThat(net.runUntil(() -> lan.get(1).open().intersects(VlanSet.of(2, 3))))
                .isLessThan(50);
    }

    @ParameterizedTest
    @CsvSource({", 30000", "4, 4000"})
    void rule6ARootChangeInhibitsForTheConfiguredTime(Integer seconds, long expected) {
        SimPort port = served("1-2");
        net.config.port(
                port,
                old ->
                        old.withRootChangeInhibition(
                                Optional.ofNullable(seconds).map(Duration::ofSeconds)));
        net.receive(port, Frames.bpdu(1));
        net.receive(port, Frames.bpdu(1));
        net.run(20);
        assertThat(port.open()).hasSize(2);

        net.receive(port, Frames.bpdu(2));
        net.run(20);
        assertThat(port.open()).isEmpty();
        assertThat(net.show.forwarder(port, 2).timer()).isEqualTo(ForwarderView.Timer.ROOT_CHANGE);
        assertThat(reopens(port, 2)).isBetween(expected - 100, expected + 100);
    }

    @Test
    void rule6ZeroMeansNoInhibition() {
        SimPort port = served("1");
        net.config.change(config -> config.withRootChangeInhibition(Duration.ZERO));
        net.updates.afterUpdate = () -> assertThat(port.open()).containsExactly(1);
        net.receive(port, Frames.bpdu(1));
        net.receive(port, Frames.bpdu(2));
        net.run(100);

        assertThat(net.show.port(port).rootBridge()).isEqualTo("8000.0a0000000002");
    }

    @ParameterizedTest
    @CsvSource({"TIMERS, false", "CONFIRMED, true"})
    void rule7MergesTheDrbTimerOfANewPortUnlessHandoverIsConfirmed(
            CampusConfig.Handover handover, boolean staysOpen) {
        net.config.change(config -> config.withHandover(handover));
        SimPort first = served("1");

        SimPort second = net.plug(1, first.segment());
        net.run(5000);

        assertThat(net.show.link(first).ports()).hasSize(2);
        assertThat(first.open().contains(1)).isEqualTo(staysOpen);
        assertThat(second.open()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void rules7And8TimersMergeWhenPortsMeetAndAreClonedWhenTheyPart(
            CampusConfig.Handover handover) {
        net.config.change(config -> config.withHandover(handover));
        List<SimPort> ports = List.of(net.edge(1), net.edge(1));
        net.config.enable("1-3", ports);
        net.converge();
        net.receive(
                ports.get(0),
                Frames.of(
                        Frames.foreignHello()
                                .appointedVlans(VlanSet.of(2))
                                .holdingTime(100)
                                .build()));
        net.receive(
                ports.get(1),
                Frames.of(
                        Frames.foreignHello()
                                .appointedVlans(VlanSet.of(2, 3))
                                .holdingTime(60)
                                .build()));
        net.move(ports.get(0), ports.get(1).segment());
        net.run(5000);
        assertThat(net.show.link(ports.get(0)).ports()).hasSize(2);

        net.move(ports.get(0), net.newLan());
        net.run(25_000);
        assertThat(ports)
                .allSatisfy(
                        port -> {
                            assertThat(net.show.link(port).ports()).hasSize(1);
                            assertThat(net.show.forwarder(port, 2).secondsLeft())
                                    .isBetween(69.5, 70.5);
                            assertThat(net.show.forwarder(port, 3).secondsLeft())
                                    .isBetween(29.5, 30.5);
                        });
    }

    @Test
    void anInhibitedForwarderStillClaimsServesItsOtherLinksAndCarriesTrill() {
        List<SimPort> cable = net.cable(1, 2);
        SimPort other = net.edge(1);
        SimPort far = net.edge(2);
        SimPort port = served("1");
        claim(port, 1, 30);
        net.run(3100);
        Stream.of(port, other, far)
                .forEach(each -> each.sent.removeIf(frame -> frame.ethertype() == 0x9000));

        net.receive(port, Frames.data(Frames.station(1), MacAddress.BROADCAST));
        net.receive(far, Frames.data(Frames.station(2), MacAddress.BROADCAST));

        assertThat(port.lastHello().appointedForwarder()).isTrue();
        assertThat(port.sent).noneMatch(frame -> frame.ethertype() == 0x9000);
        assertThat(other.sent)
                .filteredOn(frame -> frame.ethertype() == 0x9000)
                .map(EthernetFrame::source)
                .containsExactly(Frames.station(2));
        assertThat(net.show.counter(port, "gate_shut")).isEqualTo(1);
        assertThat(net.show.link(cable.get(0)).carriesTrill()).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void onlyTheRfcLetsAnInhibitedForwarderLearn(Profile profile) {
        net.config.change(config -> config.withProfile(profile));
        SimPort port = served("1");
        claim(port, 1, 30);
        net.speak(port, Frames.station(1), 1);

        assertThat(port.open()).isEmpty();
        assertThat(net.views().status().stations()).isEqualTo(profile == Profile.RFC ? 1 : 0);
    }

    @Test
    void movingAnAppointmentDoesNotEscapeATimer() {
        net.config.change(config -> config.withHandover(CampusConfig.Handover.CONFIRMED));
        List<SimPort> lan = net.lan(1, 2);
        net.config.appoint(lan.get(0), "1");
        net.converge();
        claim(lan.get(0), 1, 20);
        net.config.appoint(lan.get(1), "1");

        assertThat(reopens(lan.get(1), 1)).isGreaterThan(19_000);
    }
}
