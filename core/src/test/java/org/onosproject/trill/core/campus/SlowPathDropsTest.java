package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Igmp;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class SlowPathDropsTest {
    private final Network net = new Network();
    private final SimPort sender = net.edge(1);
    private final SimPort receiver = net.edge(1);

    @BeforeEach
    void converge() {
        net.converge();
    }

    private static EthernetFrame ofType(int ethertype) {
        return ImmutableEthernetFrame.copyOf(Frames.data(Frames.station(1), MacAddress.BROADCAST))
                .withEthertype(ethertype);
    }

    private void send(int count, EthernetFrame frame) {
        for (int i = 0; i < count; i++) {
            net.receive(sender, frame);
        }
    }

    private void drop(Drops.Traffic traffic, Drops.Cause cause, long frames) {
        net.campus().dropped(ImmutableDrops.of(sender.id(), traffic, cause, frames), net.now());
    }

    private Problem problem() {
        return Iterables.getOnlyElement(net.views().status().problems());
    }

    @Test
    void dropsAreCountedAndNamedByWhatMostlyArrives() {
        send(50, ofType(0x8864));
        send(1, ofType(0x8863));
        drop(Drops.Traffic.SLOW_PATH, Drops.Cause.METERED, 70);
        drop(Drops.Traffic.SLOW_PATH, Drops.Cause.QUEUE_FULL, 5);

        assertThat(problem().code()).isEqualTo("slow-path-drops");
        assertThat(problem().subject()).isEqualTo(TrillJson.text(sender.id()));
        assertThat(problem().message())
                .contains("mostly Ethertype 0x8864:", "dropped 70 frames and the controller 5");
        assertThat(net.show.counter(sender, "slow_path_metered")).isEqualTo(70);
        assertThat(net.show.counter(receiver, "slow_path_metered")).isZero();
        assertThat(net.views().status().counters()).containsEntry("slow_path_queue_full", 5L);
    }

    @Test
    void theDropsOfAForgottenSwitchAreNoProblem() {
        drop(Drops.Traffic.SLOW_PATH, Drops.Cause.METERED, 1);
        drop(Drops.Traffic.UNBOUND_SOURCE, Drops.Cause.METERED, 1);
        assertThat(net.show.problems()).hasSize(2);

        net.kill(net.sw(1));
        net.campus().switchRemoved(net.sw(1).device(), net.now());
        net.runUntil(() -> net.views().rbridges().isEmpty());

        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void framesWithoutAnEthertypeOfTheirOwnAreNamedToo() {
        send(30, ofType(46));
        send(20, Igmp.report("239.1.1.1"));
        send(10, Frames.tagged(ofType(EthernetFrame.IPV4), 1, 2));
        drop(Drops.Traffic.SLOW_PATH, Drops.Cause.METERED, 1);

        assertThat(problem().message()).contains("mostly LLC, IGMP, frames with extra tags:");
    }

    @Test
    void onlyFramesBeyondTheBudgetRaiseIt() {
        send(SlowPathLimits.COPIES_PER_SECOND, ofType(0x8864));
        assertThat(net.show.problems()).isEmpty();

        send(3, ofType(0x8864));
        assertThat(problem().message()).contains("the controller 3");
    }

    @Test
    void itLastsFromPollToPollAndThenClears() {
        drop(Drops.Traffic.SLOW_PATH, Drops.Cause.METERED, 1);
        net.run(SlowPathDrops.NAMED_FOR - 1);
        drop(Drops.Traffic.SLOW_PATH, Drops.Cause.METERED, 1);
        net.run(SlowPathDrops.NAMED_FOR - 1);
        assertThat(problem().message()).contains("dropped 2 frames");

        net.run(1);
        assertThat(net.show.problems()).isEmpty();
        assertThat(net.show.counter(sender, "slow_path_metered")).isEqualTo(2);
    }

    @Test
    void learningCopiesAreOnlyCounted() {
        drop(Drops.Traffic.LEARNING, Drops.Cause.METERED, 9000);

        assertThat(net.show.problems()).isEmpty();
        assertThat(net.show.counter(sender, "learning_metered")).isEqualTo(9000);
    }
}
