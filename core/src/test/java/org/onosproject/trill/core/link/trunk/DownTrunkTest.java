package org.onosproject.trill.core.link.trunk;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** A triangle, of which the trunk between switches 1 and 2 fails. */
class DownTrunkTest {
    private final Network net = new Network();
    private final List<SimPort> cable = net.cable(1, 2);
    private final SimPort near = cable.get(0);
    private final SimPort far = cable.get(1);

    @BeforeEach
    void form() {
        net.cable(2, 3);
        net.cable(3, 1);
        net.converge();
    }

    private List<List<ConnectPoint>> down() {
        return net.views().links(Query.all()).items().stream()
                .filter(LinkView::down)
                .map(LinkView::ports)
                .collect(toImmutableList());
    }

    private void assertDown(String cause) {
        assertThat(down()).containsExactly(List.of(near.id(), far.id()));
        assertThat(net.views().status().trunks()).isEqualTo(2);
        assertThat(net.show.problems()).containsExactly("trunk-down");
        assertThat(net.views().status().problems().get(0).message())
                .contains(near.toString(), far.toString(), cause);
    }

    private void assertNoneDown() {
        assertThat(down()).isEmpty();
        assertThat(net.show.problems()).isEmpty();
    }

    private void setCarrier(boolean up) {
        cable.forEach(end -> net.setCarrier(end, up));
        net.converge();
    }

    private void replaceLeader() {
        net.replaceLeader();
        net.connectAll();
        net.converge();
    }

    private List<String> events(SimPort port) {
        return net.events.stream()
                .filter(
                        event ->
                                event.kind() == EventView.Kind.PORT
                                        && event.subject().equals(port.toString()))
                .map(EventView::message)
                .collect(toImmutableList());
    }

    @Test
    void oneThatLosesCarrierIsListedUnderEveryLeaderUntilItReturns() {
        setCarrier(false);
        assertDown(near + " is down");
        replaceLeader();
        assertDown(far + " is down");
        assertThat(net.show.port(far).role()).isEqualTo(PortView.Role.DOWN);
        assertThat(net.show.port(far).link()).isEqualTo(net.show.link(far).id());

        setCarrier(true);
        assertNoneDown();
        assertThat(events(near)).containsExactly("is up", "is down", "is up");
    }

    @Test
    void oneThatFailsSilentlyIsOneLinkAlthoughItsPortsAreUp() {
        near.segment().passes = (from, to) -> false;
        net.run(2000);
        assertDown("answers no echo");
        net.run(60_000);
        assertDown("do not both hear each other");
        assertThat(net.show.link(far).id())
                .isEqualTo(near.toString())
                .isEqualTo(net.show.port(far).link());
    }

    @Test
    void aDeletedPortLeavesTheListOfPortsButItsTrunkStays() {
        net.delete(near);
        net.converge();

        assertDown(near + " does not exist");
        assertThat(net.views().ports(Query.all()).items())
                .map(PortView::port)
                .hasSize(5)
                .doesNotContain(near.id());
        assertThat(events(near)).endsWith("is down", "was deleted from its switch");
    }

    @Test
    void portsThatComeAndGoLeaveNothingBehind() {

        SimPort tap = net.edge(1);
        net.converge();
        assertThat(net.store().toString()).contains(tap.toString());
        net.delete(tap);
        net.converge();

        assertThat(net.views().ports(Query.all()).total()).isEqualTo(6);
        assertThat(net.store().toString()).doesNotContain(tap.toString());
    }

    @Test
    void aPortThatWentDownWhileItsSwitchWasAwayIsListedAndLogged() {
        SimPort edge = net.edge(1);
        net.converge();
        net.disconnect(net.sw(1));
        net.setCarrier(edge, false);
        net.connect(net.sw(1));
        net.converge();

        assertThat(net.show.port(edge).role()).isEqualTo(PortView.Role.DOWN);
        assertThat(events(edge)).endsWith("is down");
        assertNoneDown();
    }

    @Test
    void aDismissalLastsAndATrunkThatReturnsIsWatchedAgain() {
        net.campus().dismissTrunk(far.id(), net.now());
        setCarrier(false);
        assertDown("is down");

        net.campus().dismissTrunk(far.id(), net.now());
        net.converge();
        replaceLeader();
        assertNoneDown();

        setCarrier(true);
        setCarrier(false);
        assertDown("is down");
    }

    @Test
    void oneWhosePortIsRecabledToAnotherSwitchIsNoLongerDown() {
        setCarrier(false);
        net.move(near, net.cableFrom(4).segment());
        net.setCarrier(near, true);
        net.converge();

        assertThat(net.views().status().trunks()).isEqualTo(3);
        assertNoneDown();
    }

    @Test
    void oneWhosePortNowServesStationsIsDownUntilThePortIsConfiguredSo() {
        setCarrier(false);
        net.move(near, net.newLan());
        net.setCarrier(near, true);
        net.converge();
        assertDown(far + " is down");
        assertThat(net.views().links(ImmutableQuery.builder().port(near.id()).build()).items())
                .map(LinkView::kind)
                .containsExactly(LinkView.Kind.EDGE, LinkView.Kind.TRUNK);

        net.config.port(near, port -> port.withMode(PortConfig.Mode.ACCESS));
        net.converge();
        assertNoneDown();
    }

    @Test
    void theTrunksOfASwitchThatIsForgottenGoWithIt() {
        net.kill(net.sw(1));
        net.runUntil(() -> down().size() == 2);
        net.campus().switchRemoved(net.sw(1).device(), net.now());
        net.converge();

        assertThat(down()).isEmpty();
    }

    @Test
    void aCableToASwitchThatHasLeftServesStations() {
        net.kill(net.sw(1));
        net.campus().switchLeft(net.sw(1).device(), net.now());
        net.converge();

        assertNoneDown();
        assertThat(far.isUp()).isTrue();
        assertThat(far.open().contains(1)).isTrue();
    }

    @Test
    void ofATrunkAcrossALanOnlyTheEndThatFailsIsDown() {
        IntStream.of(4, 5, 6).forEach(net::speakTrill);
        List<SimPort> lan = net.lan(4, 5, 6);
        lan.forEach(port -> net.config.port(port, old -> old.withMode(PortConfig.Mode.TRUNK)));
        net.runUntil(
                () ->
                        lan.stream()
                                .allMatch(
                                        port -> net.show.port(port).role() == PortView.Role.TRUNK));
        net.setCarrier(lan.get(2), false);
        net.converge();
        assertThat(down()).containsExactly(List.of(lan.get(2).id()));
        assertThat(net.show.link(lan.get(0)).carriesTrill()).isTrue();

        net.campus().dismissTrunk(lan.get(2).id(), net.now());
        assertNoneDown();
    }
}
