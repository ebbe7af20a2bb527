package org.onosproject.trill.core.link.guard;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class StandaloneGuardTest {
    private static final Label RED = Label.fine(100, 1);
    private static final int HOLDING_TIME = 9000;

    private final Network net = new Network();
    private final List<SimPort> trunk = net.cable(1, 3);

    private void fallBack() {
        net.converge();
        net.disconnect(net.sw(3));
        net.run(2000);
        assertThat(net.show.problems()).containsExactly("switch-lost");
        net.fallBackToLearning(net.sw(3));
        net.run(HOLDING_TIME);
    }

    @Test
    void itsNeighboursShutTheirTrunksAndLansToItUntilItReturns() {
        net.cable(1, 2);
        net.cable(2, 3);
        List<SimPort> lan = net.lan(2, 3);
        SimPort apart = net.edge(2);
        net.config.tenant(RED, 10, lan.get(0), lan.get(1), apart);
        fallBack();
        net.updates.afterUpdate = () -> assertThat(lan.get(0).open()).isEqualTo(VlanSet.NONE);
        net.run(5 * HOLDING_TIME);

        assertThat(net.views().status().problems())
                .filteredOn(each -> each.code().equals("switch-standalone"))
                .singleElement()
                .satisfies(
                        problem -> {
                            assertThat(problem.subject()).isEqualTo(net.sw(3).device().toString());
                            assertThat(problem.message()).contains("fail_mode=secure");
                        });
        assertThat(net.views().status().trunks()).isEqualTo(1);
        assertThat(lan.get(0).open()).isEqualTo(VlanSet.NONE);
        assertThat(apart.open()).isEqualTo(VlanSet.of(10));

        net.updates.afterUpdate = () -> {};
        net.connect(net.sw(3));
        net.run(2 * HOLDING_TIME);
        assertThat(net.show.problems()).isEmpty();
        assertThat(net.views().status().trunks()).isEqualTo(3);
        assertThat(lan).filteredOn(port -> port.open().contains(10)).hasSize(1);
    }

    @Test
    void aSwitchWithOneTrunkIsSuspectedAtOnceAndNamedByAStationsFrame() {
        fallBack();
        net.receive(trunk.get(0), Frames.data(trunk.get(1).mac(), MacAddress.BROADCAST));
        assertThat(net.show.problems()).doesNotContain("switch-standalone");
        assertThat(net.views().status().problems())
                .anyMatch(each -> each.message().contains("fail_mode"));

        net.receive(trunk.get(0), Frames.data(Frames.station(1), MacAddress.BROADCAST));

        assertThat(net.show.problems()).contains("switch-standalone");
    }

    @Test
    void aSwitchThatStillAnswersEchoesIsNotNamed() {
        net.converge();
        net.disconnect(net.sw(3));
        net.run(2000);

        net.receive(trunk.get(0), Frames.data(Frames.station(1), MacAddress.BROADCAST));

        assertThat(net.show.problems()).containsExactly("switch-lost");
    }
}
