package org.onosproject.trill.app.cluster;

import static java.util.Comparator.comparingInt;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.onosproject.net.ConnectPoint;

/**
 * A bounded queue of frames in which ports take turns, and so do the VLANs of each port. When a
 * port has no room left, its longest VLAN loses a frame.
 */
final class FairQueue<T> {
    /** For each port. A VLAN with nothing waiting may still add one, within the total. */
    static final int PER_PORT = 512;

    /** For all ports together. A port with nothing waiting may still add one. */
    static final int TOTAL = 32_768;

    private final Map<ConnectPoint, PortQueue> byPort = new HashMap<>();
    private final Deque<PortQueue> turns = new ArrayDeque<>();
    private int size;

    /** Gives the frame that was dropped, if any. That is this one, or one that made room for it. */
    Optional<T> add(ConnectPoint port, int vlan, T frame) {
        PortQueue queue = byPort.computeIfAbsent(port, PortQueue::new);
        Optional<T> dropped = Optional.empty();
        if (queue.frames == 0) {
            turns.add(queue);
        } else if (queue.frames >= PER_PORT || size >= TOTAL) {
            int waiting = queue.waiting(vlan);
            VlanQueue longest = queue.byLength.last();
            if (longest.frames.size() > waiting + 1) {
                dropped = Optional.of(queue.remove(longest, true));
            } else if (waiting > 0 || size >= TOTAL) {
                return Optional.of(frame);
            }
        }
        queue.add(vlan, frame);
        return dropped;
    }

    /**
     * Takes up to a number of frames. At least one waiting frame must pass the test at any time.
     */
    void take(int share, Predicate<T> release, List<T> into) {
        int wanted = into.size() + share;
        while (into.size() < wanted && !turns.isEmpty()) {
            PortQueue queue = turns.remove();
            VlanQueue next = queue.vlanTurns.remove();
            if (release.test(next.frames.element())) {
                into.add(queue.remove(next, false));
            }
            if (next.frames.isEmpty()) {
                queue.byVlan.remove(next.vlan);
            } else {
                queue.vlanTurns.add(next);
            }
            if (queue.frames == 0) {
                byPort.remove(queue.port);
            } else {
                turns.add(queue);
            }
        }
    }

    boolean isEmpty() {
        return size == 0;
    }

    private final class PortQueue {
        final ConnectPoint port;
        final Map<Integer, VlanQueue> byVlan = new HashMap<>();
        final Deque<VlanQueue> vlanTurns = new ArrayDeque<>();
        final TreeSet<VlanQueue> byLength =
                new TreeSet<>(
                        comparingInt((VlanQueue each) -> each.frames.size())
                                .thenComparingInt(each -> each.vlan));
        int frames;

        PortQueue(ConnectPoint port) {
            this.port = port;
        }

        int waiting(int vlan) {
            VlanQueue queue = byVlan.get(vlan);
            return queue == null ? 0 : queue.frames.size();
        }

        void add(int vlan, T frame) {
            VlanQueue queue = byVlan.computeIfAbsent(vlan, VlanQueue::new);
            if (queue.frames.isEmpty()) {
                vlanTurns.add(queue);
            }
            byLength.remove(queue);
            queue.frames.add(frame);
            byLength.add(queue);
            frames++;
            size++;
        }

        T remove(VlanQueue queue, boolean newest) {
            byLength.remove(queue);
            T frame = newest ? queue.frames.removeLast() : queue.frames.removeFirst();
            if (!queue.frames.isEmpty()) {
                byLength.add(queue);
            }
            frames--;
            size--;
            return frame;
        }
    }

    private final class VlanQueue {
        final int vlan;
        final Deque<T> frames = new ArrayDeque<>(1);

        VlanQueue(int vlan) {
            this.vlan = vlan;
        }
    }
}
