package org.onosproject.trill.core.link.guard;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class SpanningTreeGuardTest {
    private final Network net = new Network();
    private final List<SimPort> uplinks = net.lan(1, 2);

    @BeforeEach
    void listen() {
        net.cable(1, 2);
        uplinks.get(0).segment().passes = (from, to) -> false;
    }

    /** The bridge sends BPDUs every 2 s. Returns the most uplinks that were open at once. */
    private long runWithRoots(int seconds, int first, int second) {
        long most = 0;
        for (int time = 0; time < seconds * 10; time++) {
            net.run(100);
            if (time % 20 == 5) {
                net.receive(uplinks.get(0), Frames.bpdu(first));
                net.receive(uplinks.get(1), Frames.bpdu(second));
            }
            most = Math.max(most, uplinks.stream().filter(SimPort::hasGates).count());
        }
        return most;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void oneUplinkIsOpenWhenTheBridgeStartsToForward(boolean tenant) {
        if (tenant) {
            net.config.tenant(Label.fine(100, 1), 10, uplinks.get(0), uplinks.get(1));
        }
        assertThat(runWithRoots(16, 1, 1)).isEqualTo(1);
        net.replaceLeader();
        net.connectAll();
        assertThat(runWithRoots(14, 1, 1)).isEqualTo(1);

        uplinks.get(0).segment().passes = (from, to) -> true;
        assertThat(runWithRoots(60, 1, 1)).isEqualTo(1);
        assertThat(net.show.link(uplinks.get(0)).ports()).hasSize(2);
    }

    @Test
    void anUplinkThatComesLaterDoesNotInterruptTheFirst() {
        net.setCarrier(uplinks.get(0), false);
        runWithRoots(60, 1, 1);
        net.updates.afterUpdate = () -> assertThat(uplinks.get(1).hasGates()).isTrue();
        net.setCarrier(uplinks.get(0), true);

        assertThat(runWithRoots(32, 1, 1)).isEqualTo(1);
        assertThat(net.show.forwarder(uplinks.get(0), 1).reason())
                .contains("hears the same spanning tree");
    }

    @Test
    void portsThatTheTreeNeverJoinsBothOpenInTheEnd() {
        assertThat(runWithRoots(42, 1, 1)).isEqualTo(2);
    }

    @Test
    void otherRootsHoldNothingUp() {
        assertThat(runWithRoots(10, 1, 2)).isEqualTo(2);
    }

    @Test
    void anotherTenantThatCopiesTheRootHoldsNothingUp() {
        net.config.untaggedTenant(Label.fine(100, 1), 10, uplinks.get(0));
        net.config.untaggedTenant(Label.fine(100, 2), 10, uplinks.get(1));
        assertThat(runWithRoots(10, 1, 1)).isEqualTo(2);
    }
}
