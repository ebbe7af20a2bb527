package org.onosproject.trill.app.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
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

    private List<Punt> drain() {
        List<Punt> all = new ArrayList<>();
        while (!queue.isEmpty()) {
            all.addAll(queue.take());
        }
        return all;
    }

    @Test
    void aPortThatFloodsLosesOnlyItsOwnFrames() {
        for (int i = 0; i < 10 * PuntQueue.PER_PORT; i++) {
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
                        tuple("control_queue_full", 9L * PuntQueue.PER_PORT),
                        tuple("slow_path_queue_full", 9L * PuntQueue.PER_PORT));
        assertThat(queue.takeDropped()).isEmpty();
    }

    @Test
    void aDroppedLearningCopyIsNotTakenForALostFrame() {
        Punt copy = ImmutablePunt.copyOf(data(1)).withReason(Punt.Reason.LEARN);
        Collections.nCopies(PuntQueue.PER_PORT + 1, copy).forEach(queue::add);

        assertThat(queue.takeDropped())
                .extracting(Drops::counter)
                .containsExactly("learning_queue_full");
    }

    @Test
    void manyFloodingPortsAreBoundedAndLeaveRoomForAQuietOne() {
        for (int port = 1; port <= 100; port++) {
            Collections.nCopies(PuntQueue.PER_PORT, hello(1, port)).forEach(queue::add);
        }
        queue.add(hello(2, 1));

        assertThat(drain()).hasSizeLessThan(PuntQueue.TOTAL + 100).contains(hello(2, 1));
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
