package org.onosproject.trill.core.link.guard;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** Which VLANs of tenants' ports count as one network, and who forwards for each. */
class GuardedLinkTest {
    private static final Label RED = Label.fine(100, 1);
    private static final Label BLUE = Label.fine(100, 2);
    private static final int HOLDING_TIME = 9000;

    private final Network net = new Network();

    @BeforeEach
    void join() {
        net.cable(1, 2);
    }

    private void serve(int tenants, SimPort... ports) {
        for (int i = 1; i <= tenants; i++) {
            net.config.tenant(Label.fine(100, i), 10 * i, ports);
        }
    }

    private static void assertOneForwarderEach(SimPort a, SimPort b, int tenants) {
        assertThat(a.open().intersect(b.open())).isEqualTo(VlanSet.NONE);
        assertThat(a.open().size() + b.open().size()).isEqualTo(tenants);
    }

    @ParameterizedTest
    @EnumSource(CampusConfig.Handover.class)
    void repeatedHellosJoinOnlyTheVlanThatTheyAreIn(CampusConfig.Handover handover) {
        net.config.change(config -> config.withHandover(handover));
        SimPort a = net.edge(1);
        SimPort b = net.edge(2);
        serve(2, a, b);
        net.converge();
        net.speak(b, Frames.station(1), 20);
        net.updates.afterUpdate =
                () -> assertThat(List.of(a, b)).allMatch(port -> port.open().contains(20));

        for (int i = 0; i < 10; i++) {
            net.receive(b, a.lastHelloIn(10));
            net.receive(a, b.lastHelloIn(10));
            net.run(1000);
        }
        assertThat(a.open().contains(10) && b.open().contains(10)).isFalse();
        net.run(3 * HOLDING_TIME);

        assertThat(List.of(a, b)).allMatch(port -> port.open().equals(VlanSet.of(10, 20)));
        assertThat(net.show.port(b).stations()).isEqualTo(1);
    }

    @Test
    void oneHelloThatIsRepeatedInManyVlansOfAnotherPortLeavesTheOtherTenantAlone() {
        SimPort shared = net.edge(1);
        SimPort plain = net.edge(2);
        serve(2, shared);
        net.config.enable("1-40", List.of(plain));
        net.converge();
        net.updates.afterUpdate = () -> assertThat(shared.open().contains(20)).isTrue();

        for (int vlan : VlanSet.range(1, 40).minus(VlanSet.of(20))) {
            net.receive(plain, Frames.tagged(shared.lastHelloIn(10), vlan));
        }
        net.run(1000);

        assertThat(plain.open()).isEqualTo(VlanSet.of(20));
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 15, 16, 200})
    void aRealLanHasOneForwarderForEachTenantFromTheStartAndAfterAFailover(int tenants) {
        List<SimPort> lan = net.lan(1, 2);
        SimPort a = lan.get(0);
        SimPort b = lan.get(1);
        net.keepFrames = false;
        net.updates.afterUpdate = () -> assertThat(a.open().intersects(b.open())).isFalse();
        serve(tenants, a, b);
        net.converge();
        net.run(3 * HOLDING_TIME);
        assertOneForwarderEach(a, b, tenants);
        VlanSet share = a.open();
        assertThat(share.size()).isBetween(tenants / 4, tenants - tenants / 4);

        net.setCarrier(a, false);
        net.run(100);
        assertThat(b.open().size()).isEqualTo(tenants);

        net.setCarrier(a, true);
        net.converge();
        net.replaceLeader();
        net.connectAll();
        net.converge();
        assertThat(a.open()).isEqualTo(share);
    }

    @Test
    void twoBusyLansThatAreJoinedHaveOneForwarderSoonAfterTheFirstHello() {
        SimPort a = net.edge(1);
        SimPort b = net.edge(2);
        serve(200, a, b);
        net.converge();

        net.move(b, a.segment());
        net.runUntil(() -> net.show.link(a).ports().size() == 2);
        net.run(300);

        assertOneForwarderEach(a, b, 200);
    }

    @Test
    void aVlanThatIsAddedToABusyLanIsTestedBeforeItOpens() {
        List<SimPort> lan = net.lan(1, 2);
        lan.get(0).segment().carried = VlanSet.of(10, 4000);
        serve(200, lan.get(0), lan.get(1));
        net.converge();
        net.updates.afterUpdate =
                () -> assertThat(lan).anyMatch(port -> !port.open().contains(4000));

        net.config.tenant(Label.fine(200, 1), 4000, lan.get(0), lan.get(1));
        net.converge();
        net.run(3 * HOLDING_TIME);

        assertThat(lan).filteredOn(port -> port.open().contains(4000)).hasSize(1);
        assertThat(lan).allMatch(port -> port.open().contains(20));
    }

    @Test
    void aNewPortFindsInEachVlanTheSwitchThatHasLostTheController() {
        SimPort old = net.edge(2);
        serve(3, old);
        net.converge();
        net.disconnect(net.sw(2));
        net.run(1000);

        SimPort added = net.plug(1, old.segment());
        serve(3, added);
        net.run(2 * HOLDING_TIME);

        assertThat(old.open().size()).isEqualTo(3);
        assertThat(added.open()).isEqualTo(VlanSet.NONE);
    }

    @Test
    void anEchoThatIsAnsweredInTheNameOfALostSwitchsTrunkIsNotBelieved() {
        SimPort port = net.edge(1);
        SimPort trunkEnd = net.cable(1, 3).get(1);
        serve(1, port);
        net.converge();
        net.disconnect(net.sw(3));
        net.run(HOLDING_TIME / 2);
        EthernetFrame request =
                Lists.reverse(port.sent).stream()
                        .filter(frame -> frame.destination().equals(ControlFrames.ECHO_REQUEST))
                        .findFirst()
                        .orElseThrow();

        net.receive(
                port,
                ImmutableEthernetFrame.copyOf(request)
                        .withSource(trunkEnd.mac())
                        .withDestination(ControlFrames.ALL_IS_IS_RBRIDGES));
        net.run(1000);

        assertThat(net.views().status().trunks()).isEqualTo(2);
    }

    @Test
    void aTenantsPortsNeverBecomeATrunk() {
        List<SimPort> relayed = net.cable(1, 2);
        net.run(1000);
        assertThat(net.views().status().trunks()).isEqualTo(2);

        net.config.untaggedTenant(RED, 10, relayed.get(0), relayed.get(1));
        net.converge();
        relayed.forEach(port -> net.setCarrier(port, false));
        net.run(100);
        relayed.forEach(port -> net.setCarrier(port, true));
        net.converge();

        assertThat(net.views().status().trunks()).isEqualTo(1);
        assertOneForwarderEach(relayed.get(0), relayed.get(1), 1);
        assertThat(net.show.problems()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {20, 270})
    void aLanThatRenumbersHundredsOfVlansGetsNoSecondForwarder(int tenants) {
        List<SimPort> lan = net.lan(1, 2);
        SimPort a = lan.get(0);
        SimPort b = lan.get(1);
        for (int i = 1; i <= tenants; i++) {
            net.config.tenant(Label.fine(100, i), i + 1, a);
            net.config.tenant(Label.fine(100, i), i + 1001, b);
            a.segment().swapVlans(b, i + 1, i + 1001);
        }
        net.converge();
        net.run(3 * HOLDING_TIME);

        assertThat(VlanSet.of(b.open().stream().map(vlan -> vlan - 1000)).intersect(a.open()))
                .isEqualTo(VlanSet.NONE);
        assertThat(a.open().size() + b.open().size()).isEqualTo(tenants);
        assertThat(net.show.places())
                .isEqualTo(tenants < 256 ? List.of() : List.of("renumbering-limit " + b));
    }

    @Test
    void aNewLeaderLogsEachPortThatHadMoreThanItsTenantsVlans() {
        SimPort port = net.edge(1);
        SimPort cabled = net.cable(1, 2).get(0);
        net.converge();
        Map<String, String> before = Map.copyOf(net.store());
        net.config.tenant(BLUE, 20, port, cabled);
        net.store().putAll(before);

        net.replaceLeader();
        net.connectAll();
        net.converge();

        assertThat(net.events)
                .filteredOn(event -> event.kind() == EventView.Kind.CONFIG)
                .extracting(event -> event.subject() + " " + event.message())
                .satisfiesExactly(
                        line -> assertThat(line).startsWith(port + " is closed for VLAN 1"),
                        line -> assertThat(line).startsWith(cabled + " is closed as a trunk"));
        assertThat(port.open()).isEqualTo(VlanSet.of(20));
        assertThat(net.views().status().trunks()).isEqualTo(1);
    }
}
