package org.onosproject.trill.core.link.forwarder;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class HandoverTest {
    private final Network net = new Network();
    private SimPort old;
    private SimPort next;

    private void serve(CampusConfig.Handover handover) {
        net.config.change(config -> config.withHandover(handover));
        net.cable(1, 2);
        List<SimPort> lan = net.lan(1, 2);
        next = lan.get(0);
        old = lan.get(1);
        net.config.appoint(old, "1");
        net.converge();
        assertThat(old.open()).containsExactly(1);
        net.updates.afterUpdate = () -> assertThat(old.open().intersects(next.open())).isFalse();
    }

    @Test
    void theNewGateOpensAsSoonAsTheOldIsConfirmedShut() {
        serve(CampusConfig.Handover.CONFIRMED);
        net.config.appoint(next, "1");

        assertThat(net.runUntil(() -> next.open().contains(1))).isLessThan(30);
    }

    @Test
    void andHasHadTheTimeToSettle() {
        net.config.change(config -> config.withSettleTime(CampusConfig.defaults().settleTime()));
        serve(CampusConfig.Handover.CONFIRMED);
        net.config.appoint(next, "1");
        net.runUntil(() -> old.open().isEmpty());

        assertThat(net.runUntil(() -> next.open().contains(1))).isBetween(100L, 170L);
        assertThat(net.campus().fork(net.now()).views(net.now()).status().converged()).isTrue();
    }

    @Test
    void itStaysShutAndSaysWhyForAsLongAsThereIsNoConfirmation() {
        serve(CampusConfig.Handover.CONFIRMED);
        old.owner().frozen = true;
        net.config.appoint(next, "1");
        net.run(120_000);

        assertThat(next.open()).isEmpty();
        assertThat(net.show.forwarder(next, 1).state()).isEqualTo(ForwarderView.State.WAITING);
        assertThat(net.show.forwarder(next, 1).reason())
                .isEqualTo(old + " has not yet confirmed that its gate is shut");
        assertThat(net.views().status().converged()).isFalse();

        old.owner().frozen = false;
        assertThat(net.runUntil(() -> next.open().contains(1))).isLessThan(100);
    }

    @Test
    void withTimersTheOldForwardersLastClaimRunsOut() {
        serve(CampusConfig.Handover.TIMERS);
        net.config.appoint(next, "1");
        net.run(100);

        assertThat(net.show.forwarder(next, 1).timer()).isEqualTo(ForwarderView.Timer.VLAN);
        assertThat(net.runUntil(() -> next.open().contains(1))).isBetween(5900L, 9000L);
    }

    @Test
    void withTimersAFailedDrbIsReplacedAfterItsHellosAndTheDrbTimerRunOut() {
        serve(CampusConfig.Handover.TIMERS);
        net.setCarrier(old, false);

        assertThat(net.runUntil(() -> next.open().contains(1))).isBetween(15_000L, 18_400L);
    }

    @Test
    void aPortThatIsDownHasNoSuccessorUntilItsSwitchHasShutItsGate() {
        serve(CampusConfig.Handover.CONFIRMED);
        old.owner().frozen = true;
        net.setCarrier(old, false);
        net.run(60_000);

        assertThat(next.open()).isEmpty();
        assertThat(net.show.forwarder(next, 1).reason())
                .isEqualTo(old + " has not yet confirmed that its gate is shut");
        assertThat(net.views().status().converged()).isFalse();
    }

    @Test
    void norUnderTheNextLeaderWhichCannotKnowThatItsCarrierHasReturned() {
        serve(CampusConfig.Handover.CONFIRMED);
        old.owner().frozen = true;
        net.setCarrier(old, false);
        net.run(1000);
        net.replaceLeader();
        net.setCarrier(old, true);
        net.connect(next.owner());
        net.run(1000);
        assertThat(next.open()).isEmpty();

        old.owner().frozen = false;
        net.connect(old.owner());
        net.converge();
        assertThat(old.open()).containsExactly(1);
    }

    @Test
    void itsSuccessorDoesNotWaitForTheSettleTime() {
        net.config.change(config -> config.withSettleTime(CampusConfig.defaults().settleTime()));
        serve(CampusConfig.Handover.CONFIRMED);
        net.setCarrier(old, false);

        assertThat(net.runUntil(() -> next.open().contains(1))).isLessThan(50);
    }

    @Test
    void itHasASuccessorIfItsSwitchDiesBeforeItShutsTheGate() {
        serve(CampusConfig.Handover.CONFIRMED);
        old.owner().frozen = true;
        net.setCarrier(old, false);
        net.run(10);
        net.kill(old.owner());

        assertThat(net.runUntil(() -> next.open().contains(1))).isLessThan(10_000);
    }

    @Test
    void stationsFollowTheForwarderAndRemoteAddressesAreAnnouncedToTheLan() {
        serve(CampusConfig.Handover.CONFIRMED);
        SimPort far = net.edge(2);
        net.converge();
        net.speak(old, Frames.station(1), 1);
        net.speak(far, Frames.station(2), 1);
        net.config.appoint(next, "1");
        net.converge();

        assertThat(net.views().stations(Query.all()).items())
                .map(StationView::port)
                .containsExactly(next.id(), far.id());
        assertThat(
                        net.sw(2)
                                .installed(Station.class)
                                .filter(each -> each.mac().equals(Frames.station(1)))
                                .map(Station::rbridge))
                .containsExactly(Nickname.of(1));
        assertThat(next.sent)
                .filteredOn(frame -> frame.destination().equals(ControlFrames.ALL_RBRIDGES))
                .map(EthernetFrame::source)
                .containsExactly(Frames.station(2));
    }

    @Test
    void theHalfOfASplitLanThatLostItsDrbWaitsForTheDrbTimer() {
        serve(CampusConfig.Handover.CONFIRMED);
        net.speak(old, Frames.station(1), 1);
        net.updates.afterUpdate = () -> assertThat(old.open()).containsExactly(1);
        net.move(next, net.newLan());

        assertThat(net.runUntil(() -> next.open().contains(1))).isBetween(15_000L, 18_400L);
        assertThat(net.views().stations(Query.all()).items())
                .as("it may be on either half")
                .isEmpty();
    }

    @Test
    void joinedLansLoseOneForwarderWithinAHelloInterval() {
        List<SimPort> ports = List.of(net.edge(1), net.edge(2));
        net.converge();
        net.move(ports.get(0), ports.get(1).segment());

        assertThat(net.runUntil(() -> !ports.get(0).open().intersects(ports.get(1).open())))
                .isLessThan(3100);
        net.converge();
        assertThat(ports).filteredOn(port -> port.open().contains(1)).hasSize(1);
    }

    @Test
    void andAtOnceWhenAFrameGoesRoundTheLoop() {
        List<SimPort> ports = List.of(net.edge(1), net.edge(2));
        SimPort sender = net.edge(3);
        net.converge();
        net.speak(sender, Frames.station(1), 1);
        net.runUntil(() -> ports.get(0).hellos().size() % 2 == 0);
        net.run(200);
        net.move(ports.get(0), ports.get(1).segment());
        net.speak(ports.get(0), Frames.station(1), 1);

        assertThat(net.runUntil(() -> !ports.get(0).open().intersects(ports.get(1).open())))
                .isLessThan(20);
    }
}
