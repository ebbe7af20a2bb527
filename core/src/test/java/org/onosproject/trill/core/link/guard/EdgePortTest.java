package org.onosproject.trill.core.link.guard;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.ImmutablePortConfig;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class EdgePortTest {
    private static final MacAddress GUEST = Frames.station(1);

    private final Network net =
            new Network(
                    ImmutableCampusConfig.builder()
                            .portDefaults(ImmutablePortConfig.builder().edge(true).build())
                            .build());
    private final SimPort server = net.edge(2);

    @BeforeEach
    void serve() {
        net.cable(1, 2);
        net.converge();
    }

    private void early(ConnectPoint port) {
        net.campus()
                .received(
                        ImmutablePunt.of(
                                port,
                                Punt.Reason.EARLY,
                                Frames.data(GUEST, MacAddress.BROADCAST).toBytes()),
                        net.now());
    }

    @Test
    void itOpensAtOnceAndSoDoesANewVlan() {
        SimPort port = net.edge(1);
        assertThat(net.runUntil(port::hasGates)).isLessThan(200);

        net.config.port(port, old -> old.withVlans(VlanSet.of(1, 2)));
        assertThat(net.runUntil(() -> port.open().contains(2))).isLessThan(20);
        assertThat(net.show.port(port).edge()).isTrue();
        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void itsFirstFramesAreForwardedOnceItIsOpenAlsoIfTheyOvertakeIt() {
        early(new ConnectPoint(net.sw(1).device(), PortNumber.portNumber(2)));
        SimPort port = net.edge(1);
        early(port.id());
        net.runUntil(port::hasGates);
        assertThat(server.delivered()).isEmpty();

        net.run(3000);
        assertThat(server.delivered()).map(EthernetFrame::source).containsExactly(GUEST, GUEST);
        assertThat(net.views().stations(Query.all()).items())
                .map(StationView::port)
                .containsExactly(port.id());
    }

    @Test
    void framesHeldForOneCarrierDoNotEnterByTheNext() {
        SimPort port = net.edge(1);
        early(port.id());
        net.setCarrier(port, false);
        net.setCarrier(port, true);
        net.run(3000);
        assertThat(port.hasGates()).isTrue();
        assertThat(server.delivered()).isEmpty();
    }

    @Test
    void aListeningPortOpensWhenItIsMadeAnEdgePort() {
        SimPort port = net.edge(1);
        net.config.port(port, old -> old.withEdge(false));
        net.run(1000);
        assertThat(port.hasGates()).isFalse();

        net.config.port(port, old -> old.withEdge(true));
        assertThat(net.runUntil(port::hasGates)).isLessThan(20);
    }

    @Test
    void aPortThatIsNoEdgePortLosesItsEarlyFrames() {
        SimPort port = net.edge(1);
        net.config.port(port, old -> old.withEdge(false));
        early(port.id());
        net.converge();
        assertThat(server.delivered()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void twoOnOneLanFollowTheTimersAndAreNeverBothOpen(int other) {
        List<SimPort> ends = net.lan(1, other);
        net.updates.afterUpdate = () -> assertThat(ends).anyMatch(end -> !end.hasGates());

        assertThat(net.runUntil(() -> ends.stream().anyMatch(SimPort::hasGates)))
                .isGreaterThan(9000);
        assertThat(net.show.places())
                .containsExactlyInAnyOrder(
                        "edge-conflict " + ends.get(0), "edge-conflict " + ends.get(1));
        assertThat(net.show.port(ends.get(0)).edge()).isFalse();

        net.setCarrier(ends.get(1), false);
        net.converge();
        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void aTenantThatRepeatsHellosDelaysOnlyItsOwnVlan() {
        List<SimPort> ends = net.lan(1, 2);
        ends.get(0).segment().carried = VlanSet.of(10);
        for (int vlan : List.of(10, 20)) {
            net.config.tenant(Label.fine(100, vlan), vlan, ends.get(0), ends.get(1));
        }
        net.run(300);

        assertThat(ends).allMatch(end -> end.open().equals(VlanSet.of(20)));
        assertThat(net.show.places())
                .containsExactlyInAnyOrder(
                        "edge-conflict " + ends.get(0) + " VLAN 10",
                        "edge-conflict " + ends.get(1) + " VLAN 10");
    }
}
