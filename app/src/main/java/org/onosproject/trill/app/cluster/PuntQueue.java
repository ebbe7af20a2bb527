package org.onosproject.trill.app.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Table;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.campus.ImmutableDrops;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.plan.Punt;

/**
 * Frames that wait for the controller. Ports take turns, so one that floods loses only its own, and
 * control frames have queues and a share of their own.
 *
 * <p>A frame that was looped through a switch proves that the switch's earlier control frames have
 * been seen, so it never overtakes them.
 */
public final class PuntQueue {
    /** For each port, of control frames and again of the others. */
    static final int PER_PORT = 512;

    /** For all ports together, likewise. A port with nothing waiting may still add one. */
    static final int TOTAL = 32_768;

    private static final int CONTROL_SHARE = 256;
    private static final int DATA_SHARE = 128;

    private final PortQueues control = new PortQueues();
    private final PortQueues data = new PortQueues();
    private final Map<DeviceId, TreeSet<Long>> controlWaiting = new HashMap<>();
    private final Table<ConnectPoint, Drops.Traffic, Long> dropped = HashBasedTable.create();
    private long sequence;

    public synchronized void add(Punt punt) {
        boolean isControl = isLoop(punt) || isControl(punt);
        if (!(isControl ? control : data).add(new Waiting(punt, ++sequence))) {
            Drops.Traffic other =
                    punt.reason() == Punt.Reason.LEARN
                            ? Drops.Traffic.LEARNING
                            : Drops.Traffic.SLOW_PATH;
            dropped.row(punt.port())
                    .merge(isControl ? Drops.Traffic.CONTROL : other, 1L, Long::sum);
        } else if (isControl) {
            controlWaiting
                    .computeIfAbsent(punt.port().deviceId(), device -> new TreeSet<>())
                    .add(sequence);
        }
    }

    /** Takes the next few, control frames first. */
    public synchronized List<Punt> take() {
        List<Punt> taken = new ArrayList<>();
        control.take(CONTROL_SHARE, this::release, taken);
        data.take(DATA_SHARE, waiting -> true, taken);
        return taken;
    }

    public synchronized boolean isEmpty() {
        return control.size + data.size == 0;
    }

    /** What was dropped since the last call. */
    public synchronized List<Drops> takeDropped() {
        List<Drops> taken = new ArrayList<>();
        for (Table.Cell<ConnectPoint, Drops.Traffic, Long> cell : dropped.cellSet()) {
            taken.add(
                    ImmutableDrops.of(
                            cell.getRowKey(),
                            cell.getColumnKey(),
                            Drops.Cause.QUEUE_FULL,
                            cell.getValue()));
        }
        dropped.clear();
        return taken;
    }

    private boolean release(Waiting waiting) {
        DeviceId device = waiting.punt.port().deviceId();
        TreeSet<Long> ofSwitch = requireNonNull(controlWaiting.get(device));
        if (isLoop(waiting.punt) && ofSwitch.first() < waiting.sequence) {
            return false;
        }
        ofSwitch.remove(waiting.sequence);
        if (ofSwitch.isEmpty()) {
            controlWaiting.remove(device);
        }
        return true;
    }

    private static boolean isLoop(Punt punt) {
        return punt.port().port().equals(PortNumber.CONTROLLER);
    }

    private static boolean isControl(Punt punt) {
        if (punt.reason() != Punt.Reason.HANDLE
                || punt.frame().length < MacAddress.MAC_ADDRESS_LENGTH) {
            return false;
        }
        MacAddress destination =
                MacAddress.valueOf(Arrays.copyOf(punt.frame(), MacAddress.MAC_ADDRESS_LENGTH));
        return ControlFrames.isLinkLocal(destination)
                && !destination.equals(ControlFrames.ALL_RBRIDGES);
    }

    private static final class PortQueues {
        final Map<ConnectPoint, Deque<Waiting>> byPort = new HashMap<>();
        final Deque<Deque<Waiting>> turns = new ArrayDeque<>();
        int size;

        boolean add(Waiting waiting) {
            Deque<Waiting> queue =
                    byPort.computeIfAbsent(waiting.punt.port(), port -> new ArrayDeque<>());
            if (queue.isEmpty()) {
                turns.add(queue);
            } else if (queue.size() >= PER_PORT || size >= TOTAL) {
                return false;
            }
            queue.add(waiting);
            size++;
            return true;
        }

        /** The oldest frame of a switch is never held back, so each round takes at least one. */
        void take(int share, Predicate<Waiting> release, List<Punt> into) {
            int wanted = into.size() + share;
            while (into.size() < wanted && !turns.isEmpty()) {
                Deque<Waiting> queue = turns.remove();
                ConnectPoint port = queue.element().punt.port();
                if (release.test(queue.element())) {
                    into.add(queue.remove().punt);
                    size--;
                }
                if (queue.isEmpty()) {
                    byPort.remove(port);
                } else {
                    turns.add(queue);
                }
            }
        }
    }

    private static final class Waiting {
        final Punt punt;
        final long sequence;

        Waiting(Punt punt, long sequence) {
            this.punt = punt;
            this.sequence = sequence;
        }
    }
}
