package org.onosproject.trill.core.link.hello;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ImmutableAppointment;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.core.link.model.NeighborTable;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Hello;
import org.onosproject.trill.core.packet.HelloCodec;
import org.onosproject.trill.core.packet.ImmutableAppointedRange;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableHello;
import org.onosproject.trill.core.packet.SystemId;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class ForeignRBridgeTest {
    private static final ImmutableHello DRB =
            Frames.foreignHello().priority(100).holdingTime(600).build();

    private final Network net = new Network();
    private final SimPort port = net.edge(1);

    @BeforeEach
    void serve() {
        net.config.enable("1-10", List.of(port));
        net.converge();
    }

    private void hear(Hello hello) {
        net.receive(port, Frames.of(hello));
        net.run(150);
    }

    private static ImmutableHello appointing(int nickname, int first, int last) {
        return DRB.withAppointments(ImmutableAppointedRange.of(Nickname.of(nickname), first, last))
                .withHasAppointments(true);
    }

    @Test
    void aForeignDrbTakesAllThenAppointsAndRevokes() {
        hear(DRB);
        assertThat(port.open()).isEmpty();
        assertThat(net.show.link(port).drb()).isEqualTo(Frames.FOREIGN_MAC.toString());
        assertThat(port.lastHello().neighbours()).containsExactly(Frames.FOREIGN_MAC);

        hear(appointing(1, 3, 6));
        assertThat(port.open()).containsExactly(3, 4, 5, 6);
        hear(DRB);
        assertThat(port.open()).as("a Hello with no appointments changes none").hasSize(4);
        hear(appointing(1, 5, 7));
        assertThat(port.open()).containsExactly(5, 6, 7);
        hear(appointing(77, 1, 10));
        assertThat(port.open()).isEmpty();
    }

    @Test
    void anAppointmentHoldsForTheVlansEnabledWhenItArrives() {
        hear(appointing(1, 0, 4095));
        assertThat(port.open()).isEqualTo(VlanSet.range(1, 10));

        net.config.enable("1-5,11", List.of(port));
        net.run(100);
        net.config.enable("1-11", List.of(port));
        net.run(20_000);
        assertThat(port.open()).isEqualTo(VlanSet.range(1, 5));
    }

    @Test
    void appointmentsCountOnlyFromTheWinnerOnTheDesignatedVlan() {
        hear(DRB);
        hear(appointing(1, 1, 10).withOuterVlan(2));
        net.receive(
                port,
                Frames.of(
                        appointing(1, 1, 10).withPriority(90).withSystemId(SystemId.of(0xEE)),
                        Frames.station(9)));
        net.run(100);

        assertThat(port.open()).isEmpty();
    }

    @Test
    void anotherPortOfTheDrbAppointsNobody() {
        hear(appointing(1, 3, 4));

        Hello secondPort = appointing(1, 1, 10).withPriority(90).withPortId(2);
        net.receive(port, Frames.of(secondPort, Frames.station(9)));
        net.run(150);

        assertThat(port.open()).containsExactly(3, 4);
    }

    @Test
    void aChangeOfDrbEndsOurAppointments() {
        hear(appointing(1, 1, 10));
        net.receive(
                port,
                Frames.of(
                        DRB.withPriority(110).withSystemId(SystemId.of(0xEE)), Frames.station(9)));
        net.run(100);

        assertThat(port.open()).isEmpty();
    }

    @Test
    void theOperatorCanAppointAnAdjacentForeignRBridge() {
        net.config.change(
                config ->
                        config.withAppointments(
                                ImmutableAppointment.of(
                                        port.id(),
                                        VlanSet.parse("4-5"),
                                        Optional.of(Frames.FOREIGN_NICKNAME))));
        ImmutableHello neighbor = Frames.foreignHello().holdingTime(600).build();
        hear(neighbor);
        assertThat(port.open()).as("it does not hear us yet").hasSize(10);

        hear(neighbor.withNeighbours(port.mac()));
        assertThat(port.open()).isEqualTo(VlanSet.parse("1-3,6-10"));
        assertThat(port.lastHello().appointments())
                .containsExactly(ImmutableAppointedRange.of(Frames.FOREIGN_NICKNAME, 4, 5));
        assertThat(net.show.forwarder(port, 4).state()).isEqualTo(ForwarderView.State.FOREIGN);

        net.config.change(config -> config.withAppointments());
        assertThat(net.runUntil(() -> port.open().contains(4))).isGreaterThanOrEqualTo(9000);
    }

    @Test
    void anAppointmentThatNoHelloCouldHoldIsNotMade() {
        VlanSet odd = VlanSet.ALL.filter(vlan -> vlan % 2 == 1);
        net.config.change(
                config ->
                        config.withAppointments(
                                ImmutableAppointment.of(
                                        port.id(), odd, Optional.of(Frames.FOREIGN_NICKNAME))));
        hear(Frames.foreignHello().addNeighbours(port.mac()).build());

        assertThat(port.open()).hasSize(10);
        assertThat(net.show.problems()).containsExactly("appointments-too-long");
    }

    @Test
    void aNeighbourWithoutHelloReductionGetsAClaimOnEveryVlanInEachHoldingTime() {
        net.config.enable("1-4094", List.of(port));
        net.converge();
        hear(Frames.foreignHello().holdingTime(600).build());
        port.sent.clear();
        net.run(9000);

        assertThat(
                        port.hellos().stream()
                                .filter(Hello::appointedForwarder)
                                .map(Hello::outerVlan)
                                .distinct())
                .hasSize(4094);
    }

    @Test
    void aStationCannotPassForOneOfOurRBridges() {
        SimPort other = net.edge(2);
        net.converge();
        Hello genuine = other.lastHello();
        hear(ImmutableHello.copyOf(genuine).withPriority(127));
        hear(ImmutableHello.copyOf(genuine).withSignature(Optional.empty()));
        net.run(10_000);
        hear(genuine);

        assertThat(net.show.counter(port, "hello_forged")).isEqualTo(3);
        assertThat(net.show.link(port).ports()).containsExactly(port.id());
        assertThat(port.open()).hasSize(10);
    }

    @Test
    void stationsCannotTurnTheirPortsIntoATrunk() {
        SimPort other = net.edge(2);
        net.converge();
        net.speak(port, Frames.station(1), 1);
        net.speak(other, Frames.station(2), 1);
        hear(Frames.foreignHello().trunkPort(true).addNeighbours(port.mac()).build());
        net.receive(port, lastProbe(port));
        net.receive(port, lastProbe(other));
        net.receive(other, lastProbe(port));
        net.run(1000);

        assertThat(List.of(port, other))
                .allMatch(each -> net.show.port(each).role() == PortView.Role.EDGE);
    }

    private static EthernetFrame lastProbe(SimPort port) {
        return Lists.reverse(port.sent).stream()
                .filter(frame -> frame.destination().equals(ControlFrames.NEAREST_BRIDGE))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void malformedAndFloodingFramesAreCountedAndCostOtherPortsNothing() {
        SimPort other = net.edge(1);
        net.converge();
        byte[] pdu = HelloCodec.encode(DRB);
        net.receive(port, Frames.isIs(Frames.FOREIGN_MAC, Arrays.copyOf(pdu, pdu.length - 3)));
        net.receive(
                port,
                ImmutableEthernetFrame.copyOf(Frames.bpdu(1))
                        .withPayload(new byte[] {0x42, 0x42, 3}));
        assertThat(net.show.counter(port, "malformed")).isEqualTo(2);

        for (int i = 0; i < 1000; i++) {
            net.receive(port, Frames.of(Frames.foreignHello().build(), Frames.station(i)));
        }
        net.receive(other, Frames.of(DRB));

        assertThat(net.show.link(port).foreign()).hasSize(NeighborTable.LIMIT);
        assertThat(net.show.counter(port, "control_rate_limited")).isGreaterThanOrEqualTo(800);
        assertThat(net.show.link(other).foreign()).hasSize(1);
    }

    @Test
    void aFloodThatPushesOutOurHellosDoesNotSplitTheLink() {
        SimPort peer = net.plug(2, port.segment());
        net.converge();
        port.segment().passes = (from, to) -> false;
        for (int round = 0; round < 40; round++) {
            for (int i = 0; i < 300; i++) {
                net.receive(port, Frames.bpdu(1));
            }
            net.run(1000);
        }

        assertThat(net.show.link(port).ports()).containsExactly(port.id(), peer.id());
        assertThat(port.open().intersects(peer.open())).isFalse();
    }
}
