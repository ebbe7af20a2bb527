package org.onosproject.trill.core.link.liveness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ImmutableAppointment;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** Switch 1 forwards for a LAN that switch 2 could serve, and both have a trunk to switch 3. */
class LostSwitchTest {
    private final Network net = new Network();
    private final List<SimPort> uplink = net.cable(1, 3);
    private final List<SimPort> lan = net.lan(1, 2);
    private final SimPort standby = lan.get(1);

    @BeforeEach
    void serve() {
        net.cable(2, 3);
        net.config.appoint(lan.get(0), "1");
        net.converge();
    }

    private List<SimPort> secondLan() {
        List<SimPort> second = net.lan(1, 2);
        net.config.change(
                config ->
                        config.withAppointments(
                                ImmutableAppointment.of(
                                        lan.get(0).id(), VlanSet.of(1), Optional.empty()),
                                ImmutableAppointment.of(
                                        second.get(0).id(), VlanSet.of(1), Optional.empty())));
        net.converge();
        return second;
    }

    private boolean isFenced() {
        return net.sw(3)
                .installed(PortPlan.class)
                .noneMatch(port -> port.neighbours().contains(uplink.get(0).mac()));
    }

    @Test
    void oneThatStillForwardsIsReplacedOnlyAfterItsNeighboursHaveFencedIt() {
        net.updates.afterUpdate = () -> assertThat(standby.open().isEmpty() || isFenced()).isTrue();
        net.disconnect(net.sw(1));

        assertThat(net.runUntil(() -> standby.open().contains(1))).isBetween(30_000L, 31_000L);
        assertThat(net.views().rbridges().get(0).state()).isEqualTo(RBridgeView.State.FENCED);
    }

    private void awaitReload(int seconds) {
        for (int second = 0; second < seconds; second++) {
            net.run(1000);
            net.campus().switchAwaitsReload(Network.device(1), net.now());
        }
    }

    @Test
    void oneThatAwaitsItsReloadIsFencedOnlyWhenItsMasterFallsSilent() {
        net.disconnect(net.sw(1));
        awaitReload(90);

        assertThat(isFenced()).isFalse();
        assertThat(net.runUntil(() -> standby.open().contains(1))).isBetween(30_000L, 31_000L);
    }

    @Test
    void oneThatDiesWhileItAwaitsItsReloadIsReplaced() {
        net.kill(net.sw(1));
        awaitReload(10);

        assertThat(standby.open()).containsExactly(1);
    }

    @Test
    void itsTrunksReturnOnlyAfterItsOldGateIsShut() {
        net.disconnect(net.sw(1));
        net.runUntil(() -> standby.open().contains(1));
        net.updates.afterUpdate =
                () ->
                        assertThat(isFenced() || !lan.get(0).open().intersects(standby.open()))
                                .isTrue();
        net.updates.updateDelay = each -> each == net.sw(1) ? 2000 : 1;
        net.connect(net.sw(1));
        net.run(1900);
        assertThat(standby.open()).as("its return interrupts nothing").containsExactly(1);

        net.converge();
        net.runUntil(() -> !isFenced() && lan.get(0).open().contains(1));
    }

    @Test
    void aFenceThatIsNotConfirmedOpensNothing() {
        net.sw(3).frozen = true;
        net.disconnect(net.sw(1));
        net.run(120_000);

        assertThat(standby.open()).isEmpty();
    }

    @Test
    void oneThatForwardsForTwoLansIsNotReplacedAndTheViewSaysWhy() {
        List<SimPort> second = secondLan();
        net.disconnect(net.sw(1));
        net.run(120_000);

        assertThat(standby.open().union(second.get(1).open())).isEmpty();
        assertThat(net.show.forwarder(standby, 1).reason())
                .contains("another shared LAN")
                .contains(second.get(0).toString());
    }

    @Test
    void oneThatHasDiedIsReplacedOnBothLansWithinAHoldingTime() {
        List<SimPort> second = secondLan();
        net.kill(net.sw(1));

        assertThat(
                        net.runUntil(
                                () ->
                                        standby.open().contains(1)
                                                && second.get(1).open().contains(1)))
                .isBetween(9000L, 9600L);
    }

    @Test
    void oneThatSeemedDeadAndAnswersAgainShutsItsSuccessors() {
        List<SimPort> second = secondLan();
        Stream.of(lan, second, uplink)
                .forEach(link -> link.get(0).segment().passes = (from, to) -> false);
        net.disconnect(net.sw(1));
        net.runUntil(() -> standby.open().contains(1) && second.get(1).open().contains(1));

        Stream.of(lan, second, uplink)
                .forEach(link -> link.get(0).segment().passes = (from, to) -> true);
        assertThat(net.runUntil(() -> standby.open().isEmpty() && second.get(1).open().isEmpty()))
                .isLessThan(300);
    }

    @Test
    void aNewPortFindsALostForwarderByItsEcho() {
        SimPort alone = net.edge(1);
        net.converge();
        net.disconnect(net.sw(1));
        SimPort newcomer = net.plug(2, alone.segment());
        net.run(120_000);

        assertThat(net.show.link(newcomer).ports()).containsExactly(alone.id(), newcomer.id());
        assertThat(newcomer.open()).isEmpty();
    }

    @Test
    void aShortAbsenceChangesNoRule() {
        int before = rewrites();
        net.disconnect(net.sw(1));
        net.run(20_000);
        net.connect(net.sw(1));
        net.converge();

        assertThat(rewrites()).isEqualTo(before);
    }

    @Test
    void aPausedControllerExpiresNothing() {
        int before = rewrites();
        net.pause(600_000);
        net.run(20_000);

        assertThat(rewrites()).isEqualTo(before);
    }

    @Test
    void aPauseOfTheControllerIsNotBlamedOnASwitch() {
        net.pause(600_000);
        // The first loops after the pause are still on their way.
        net.sw(1).mute = true;
        net.run(500);

        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void aSwitchWhoseMasterIsPausedKeepsItsTrunksAndIsReported() {
        int before = rewrites();
        net.sw(1).mute = true;
        net.run(25_000);
        assertThat(net.show.problems()).containsExactly("channel-stalled");
        net.sw(1).mute = false;
        net.converge();

        assertThat(rewrites()).isEqualTo(before);
    }

    @Test
    void aDeadSwitchThatTheOperatorRemovesIsForgotten() {
        net.kill(net.sw(1));
        net.campus().switchRemoved(net.sw(1).device(), net.now());
        net.converge();

        assertThat(net.views().rbridges()).hasSize(2);
        assertThat(standby.open()).containsExactly(1);
        assertThat(net.store().keySet())
                .noneMatch(key -> key.contains(net.sw(1).device().toString()));
    }

    @Test
    void switchesRemovedTogetherNeedNoWitness() {
        for (int number = 1; number <= 3; number++) {
            net.kill(net.sw(number));
            net.campus().switchRemoved(net.sw(number).device(), net.now());
        }
        net.converge();

        assertThat(net.views().rbridges()).isEmpty();
    }

    private int rewrites() {
        return IntStream.rangeClosed(1, 3).map(number -> net.sw(number).rewrites()).sum();
    }
}
