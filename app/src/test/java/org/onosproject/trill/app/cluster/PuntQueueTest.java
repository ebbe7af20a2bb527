package org.onosproject.trill.app.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Punt;

class PuntQueueTest {
    private final PuntQueue queue = new PuntQueue();

    private static Punt punt(int device, PortNumber port, MacAddress destination) {
        return ImmutablePunt.of(
                new ConnectPoint(DeviceId.deviceId("of:" + device), port),
                Punt.Reason.HANDLE,
                Arrays.copyOf(destination.toBytes(), 60));
    }

    private static Punt hello(int device, int port) {
        return punt(device, PortNumber.portNumber(port), ControlFrames.ALL_IS_IS_RBRIDGES);
    }

    private static Punt data(int port) {
        return punt(1, PortNumber.portNumber(port), MacAddress.BROADCAST);
    }

    private static Punt loop(int device) {
        return punt(device, PortNumber.CONTROLLER, MacAddress.BROADCAST);
    }

    private static Punt tagged(Punt punt, int vlan) {
        byte[] frame = punt.frame().clone();
        ByteBuffer.wrap(frame).putInt(12, 0x8100_E000 | vlan);
        return ImmutablePunt.copyOf(punt).withFrame(frame);
    }

    private List<Punt> drain() {
        List<Punt> all = new ArrayList<>();
        while (!queue.isEmpty()) {
            all.addAll(queue.take());
        }
        return all;
    }

    @Test
    void aPortThatFloodsLosesOnlyItsOwnFrames() {
        for (int i = 0; i < 10 * FairQueue.PER_PORT; i++) {
            queue.add(hello(1, 1));
            queue.add(data(1));
        }
        queue.add(data(2));
        queue.add(hello(1, 2));

        assertThat(queue.take()).containsSubsequence(hello(1, 2), data(2));
        assertThat(queue.takeDropped())
                .allMatch(drops -> drops.port().equals(data(1).port()))
                .extracting(Drops::counter, Drops::frames)
                .containsExactlyInAnyOrder(
                        tuple("control_queue_full", 9L * FairQueue.PER_PORT),
                        tuple("slow_path_queue_full", 9L * FairQueue.PER_PORT));
        assertThat(queue.takeDropped()).isEmpty();
    }

    @Test
    void aVlanThatFloodsLosesOnlyItsOwnFramesAndDelaysNoOther() {
        for (Punt kind : List.of(hello(1, 1), data(1))) {
            Collections.nCopies(1000, tagged(kind, 10)).forEach(queue::add);
            Collections.nCopies(50, tagged(kind, 20)).forEach(queue::add);
            Collections.nCopies(1000, tagged(kind, 10)).forEach(queue::add);
        }

        assertThat(queue.take()).filteredOn(punt -> punt.frame()[15] == 20).hasSize(100);
        assertThat(queue.takeDropped())
                .extracting(Drops::counter, Drops::vlan, Drops::frames)
                .containsExactlyInAnyOrder(
                        tuple("control_queue_full", 10, 2050L - FairQueue.PER_PORT),
                        tuple("slow_path_queue_full", 10, 2050L - FairQueue.PER_PORT));
    }

    @Test
    void earlyFramesTakeNoRoomFromControlFramesWhateverTheirAddress() {
        Punt early = ImmutablePunt.copyOf(hello(1, 1)).withReason(Punt.Reason.EARLY);
        Collections.nCopies(FairQueue.PER_PORT + 7, early).forEach(queue::add);
        queue.add(hello(1, 1));

        assertThat(queue.take()).startsWith(hello(1, 1), early);
        assertThat(queue.takeDropped())
                .extracting(Drops::counter, Drops::frames)
                .containsExactly(tuple("slow_path_queue_full", 7L));
    }

    @Test
    void copiesOfAnAddressThatMovesBackKeepTheirOrder() {
        Punt[] copies =
                Stream.of(1, 1, 2, 1, 1, 2, 2, 1)
                        .map(port -> ImmutablePunt.copyOf(data(port)).withReason(Punt.Reason.LEARN))
                        .toArray(Punt[]::new);
        Stream.of(copies).forEach(queue::add);

        assertThat(queue.take()).containsExactly(copies);
    }

    @Test
    void untaggedAndPriorityTaggedFramesHaveNoVlan() {
        Collections.nCopies(FairQueue.PER_PORT, data(1)).forEach(queue::add);
        queue.add(data(1));
        queue.add(tagged(data(1), 0));

        assertThat(queue.takeDropped())
                .extracting(Drops::vlan, Drops::frames)
                .containsExactly(tuple(VlanSet.NO_VLAN, 2L));
    }

    @Test
    void inventedVlansAreBoundedAndEachFrameIsTakenOrCounted() {
        int sent = 0;
        for (int port = 1; port <= 20; port++) {
            for (int i = 0; i < 3 * 4096; i++, sent++) {
                queue.add(tagged(hello(1, port), i % 4096));
            }
        }
        queue.add(hello(1, 21));
        queue.add(loop(1));

        List<Punt> taken = drain();
        assertThat(taken)
                .hasSizeLessThan(FairQueue.TOTAL + 22)
                .contains(hello(1, 21))
                .endsWith(loop(1));
        assertThat(taken.size() + queue.takeDropped().stream().mapToLong(Drops::frames).sum())
                .isEqualTo(sent + 2);
    }

    @Test
    void aLoopDoesNotWaitForAFrameThatMadeRoom() {
        Collections.nCopies(FairQueue.PER_PORT, tagged(hello(1, 1), 10)).forEach(queue::add);
        queue.add(tagged(hello(1, 1), 20));
        queue.add(loop(1));

        assertThat(drain()).hasSize(FairQueue.PER_PORT + 1).endsWith(loop(1));
    }

    @Test
    void theLoopGuardsProbeIsAControlFrame() {
        byte[] frame = tagged(data(1), 10).frame();
        ByteBuffer.wrap(frame).putShort(16, (short) ControlFrames.PROBE_ETHERTYPE);
        Punt probe = ImmutablePunt.copyOf(data(1)).withFrame(frame);
        Collections.nCopies(FairQueue.PER_PORT, tagged(data(1), 10)).forEach(queue::add);
        queue.add(probe);

        assertThat(queue.take()).startsWith(probe);
    }

    @Test
    void aUnicastIsIsFrameIsAControlFrame() {
        Punt unicast = punt(1, PortNumber.portNumber(1), MacAddress.valueOf("02:00:00:00:00:01"));
        byte[] frame = unicast.frame().clone();
        ByteBuffer.wrap(frame).putShort(12, (short) ControlFrames.IS_IS_ETHERTYPE);
        Punt ack = ImmutablePunt.copyOf(unicast).withFrame(frame);
        Collections.nCopies(FairQueue.PER_PORT, unicast).forEach(queue::add);
        queue.add(ack);

        assertThat(queue.take()).startsWith(ack);
    }

    @ParameterizedTest
    @EnumSource(names = {"LEARN", "LEARN_REMOTE"})
    void aDroppedLearningCopyIsNotTakenForALostFrame(Punt.Reason reason) {
        Punt copy = ImmutablePunt.copyOf(data(1)).withReason(reason);
        Collections.nCopies(FairQueue.PER_PORT + 1, copy).forEach(queue::add);

        assertThat(queue.takeDropped())
                .extracting(Drops::counter)
                .containsExactly("learning_queue_full");
    }

    @Test
    void manyFloodingPortsAreBoundedAndLeaveRoomForAQuietOne() {
        for (int port = 1; port <= 100; port++) {
            Collections.nCopies(FairQueue.PER_PORT, hello(1, port)).forEach(queue::add);
        }
        queue.add(hello(2, 1));

        assertThat(drain()).hasSizeLessThan(FairQueue.TOTAL + 100).contains(hello(2, 1));
    }

    @Test
    void aLoopWaitsForItsOwnSwitchAlone() {
        Collections.nCopies(300, hello(1, 1)).forEach(queue::add);
        queue.add(loop(1));
        queue.add(loop(2));
        Collections.nCopies(100, hello(1, 1)).forEach(queue::add);

        List<Punt> order = drain();
        assertThat(order.indexOf(loop(2))).isLessThan(3);
        assertThat(order.indexOf(loop(1))).isBetween(301, 302);
    }
}
