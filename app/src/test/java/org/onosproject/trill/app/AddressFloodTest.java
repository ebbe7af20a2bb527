package org.onosproject.trill.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;
import org.onosproject.trill.app.sim.Simulation;

/** One tenant sends from 900 new addresses a second, on a port that it shares with another. */
class AddressFloodTest {
    /** The switches' rules carry it, so it is the same in every release. */
    private static final long LEARNING_COOKIE = 0x7A11L << 32;

    private static final int RED = 10;
    private static final int BLUE = 20;

    private final FakeCluster cluster = new FakeCluster();
    private final Simulation time = cluster.time;
    private final FakeNode leader = cluster.nodes.get(0);
    private final FakeNode master = cluster.nodes.get(1);
    private long lastAddress = 0x02AA_0000_0000L;

    @BeforeEach
    void start() {
        leader.addTenant("red", RED);
        leader.addTenant("blue", BLUE);
        cluster.elect(leader);
        cluster.connect(master);
        cluster.converge(leader);
    }

    private MacAddress sendFromNewAddress(int vlan) {
        MacAddress source = MacAddress.valueOf(++lastAddress);
        ByteBuffer frame =
                ByteBuffer.allocate(64)
                        .put(MacAddress.BROADCAST.toBytes())
                        .put(source.toBytes())
                        .putInt(0x8100 << 16 | vlan)
                        .putShort((short) 0x0806);
        master.southbound.packetIn(FakeSwitch.PORT, frame.array(), LEARNING_COOKIE);
        return source;
    }

    private void flood(long millis) {
        for (long end = time.now() + millis; time.now() < end; time.run(10)) {
            for (int frame = 0; frame < 9; frame++) {
                sendFromNewAddress(RED);
            }
        }
    }

    private boolean isInstalled(MacAddress station) {
        return cluster.device.rules.keySet().stream()
                .anyMatch(
                        rule -> rule.selector().criteria().contains(Criteria.matchEthSrc(station)));
    }

    @Test
    void aSwitchThatKeepsUpGetsEveryStation() {
        flood(3000);
        cluster.converge(leader);

        assertThat(leader.trill.status().stations()).isEqualTo(2700);
    }

    @Test
    void anotherTenantsStationDoesNotWaitForAllOfThemOnASlowSwitch() {
        cluster.device.millisPerRule = 1;
        flood(8000);
        MacAddress blue = sendFromNewAddress(BLUE);
        flood(3000);

        assertThat(isInstalled(blue)).isTrue();
        // The switch was kept busy: it can take 333 stations a second.
        assertThat(cluster.device.writes).isGreaterThan(10_000);
    }

    @Test
    void anotherTenantsChangeIsConfirmedWhileTheFloodLasts() {
        cluster.device.millisPerRule = 1;
        flood(2000);

        CompletableFuture<Confirmation> answer =
                leader.trill.whenConfirmed(leader.addTenant("green", 30), Duration.ofSeconds(60));
        flood(5000);
        assertThat(answer).as("its gate is still inhibited").isNotDone();
        flood(12_000);

        assertThat(answer).isCompletedWithValueMatching(Confirmation::confirmed);
    }
}
