package org.onosproject.trill.core.link.trunk;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** A full trunk drops the controller's frames as it does any others, and has not failed. */
class CongestionTest {
    private static final long TEN_MINUTES = 600_000;

    private final Network net = new Network();
    private final List<SimPort> trunk = net.cable(1, 2);
    private final Random random = new Random(1);

    @BeforeEach
    void build() {
        net.keepFrames = false;
        net.converge();
        net.run(10_000);
        net.events.clear();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5})
    void aTrunkThatLosesOneFrameInThreeEachWayStaysInService(long seed) {
        random.setSeed(seed);
        lose(1 / 3.0);
        net.run(TEN_MINUTES);

        assertThat(net.events).isEmpty();
    }

    @Test
    void oneThatLosesOneInTenRaisesNoProblem() {
        lose(0.1);
        for (long end = net.now() + TEN_MINUTES; net.now() < end; net.run(1000)) {
            assertThat(net.show.problems()).isEmpty();
        }
    }

    @Test
    void oneThatLosesEverySecondFrameOneWayIsNamedUntilItIsRepaired() {
        trunk.get(0).segment().passes = (from, to) -> to == trunk.get(0) || random.nextBoolean();
        net.run(30_000);
        for (int seconds = 0; seconds < 60; seconds++, net.run(1000)) {
            assertThat(net.show.problems()).containsExactly("trunk-lossy");
        }

        lose(0);
        net.run(20_000);
        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void oneThatFailedAndIsRepairedIsNotLossy() {
        for (int round = 0; round < 20; round++) {
            lose(1);
            net.run(5000);
            lose(0);
            net.run(5000);
            assertThat(net.show.problems()).isEmpty();
        }
    }

    @Test
    void oneThatLosesAQuarterStaysInServiceWhileTheLeaderRunsOnlyTwiceASecond() {
        lose(0.25);
        for (long end = net.now() + TEN_MINUTES; net.now() < end; net.pause(490)) {
            net.run(10);
        }

        assertThat(net.events).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aTrunkThatLosesEveryFrameOneWayIsDownWithinASecond(int deafEnd) {
        trunk.get(0).segment().passes = (from, to) -> to != trunk.get(deafEnd);
        net.run(1000);

        assertThat(net.show.problems()).containsExactly("trunk-down");
    }

    private void lose(double share) {
        trunk.get(0).segment().passes = (from, to) -> random.nextDouble() >= share;
    }
}
