package org.onosproject.trill.core.link.guard;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class LoopGuardTest {
    private static final Label RED = Label.fine(100, 1);
    private static final Label BLUE = Label.fine(100, 2);
    private static final int HOLDING_TIME = 9000;

    private final Network net = new Network();
    private final SimPort desk = net.edge(1);
    private final SimPort server = net.edge(1);

    @Test
    void aPortThatHearsItselfIsShutForgetsItsStationsAndOpensWhenTheLoopEnds() {
        net.config.enable("1-40", List.of(desk, server));
        net.converge();
        net.speak(desk, Frames.station(1), 1);

        desk.segment().reflects = frame -> true;
        net.runUntil(() -> desk.open().isEmpty());
        net.updates.afterUpdate = () -> assertThat(desk.open()).isEqualTo(VlanSet.NONE);
        net.run(5 * HOLDING_TIME);
        net.replaceLeader();
        net.connectAll();
        net.converge();

        assertThat(net.show.places()).containsExactly("loop-detected " + desk);
        assertThat(net.show.port(desk).stations()).isZero();
        assertThat(server.open().size()).isEqualTo(40);

        net.updates.afterUpdate = () -> {};
        desk.segment().reflects = frame -> false;
        assertThat(net.runUntil(() -> desk.open().size() == 40)).isLessThan(2 * HOLDING_TIME + 500);
        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void aDeviceThatReturnsOnlyBroadcastsIsFoundByTheFirstStationThatItDraws() {
        net.converge();
        desk.segment().reflects = frame -> frame.destination().isBroadcast();
        net.speak(server, Frames.station(1), 1);

        net.speak(desk, Frames.station(1), 1);
        net.run(200);
        assertThat(desk.open()).isEqualTo(VlanSet.NONE);
        assertThat(net.show.port(desk).stations()).isZero();

        net.updates.afterUpdate = () -> assertThat(desk.open()).isEqualTo(VlanSet.NONE);
        net.run(5 * HOLDING_TIME);
        assertThat(net.show.problems()).containsExactly("loop-detected");
    }

    @Test
    void onATenantsPortOnlyTheVlanThatLoopsIsShut() {
        net.config.tenant(RED, 10, desk, server);
        net.config.tenant(BLUE, 20, desk, server);
        net.converge();

        desk.segment().reflects = frame -> frame.tags().get(0).vlan() == 10;
        net.run(HOLDING_TIME);

        assertThat(desk.open()).isEqualTo(VlanSet.of(20));
        assertThat(net.show.places()).containsExactly("loop-detected " + desk + " VLAN 10");
        assertThat(net.show.health(BLUE, 20, desk, server).level())
                .isEqualTo(TenantHealth.Level.HEALTHY);
    }

    @Test
    void turningTheGuardOffOpensThePort() {
        desk.segment().reflects = frame -> true;
        net.converge();
        assertThat(desk.open()).isEqualTo(VlanSet.NONE);

        net.config.port(desk, old -> old.withLoopGuard(false));
        net.run(HOLDING_TIME);

        assertThat(desk.open()).isEqualTo(VlanSet.of(1));
    }
}
