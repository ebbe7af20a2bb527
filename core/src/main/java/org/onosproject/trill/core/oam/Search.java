package org.onosproject.trill.core.oam;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.Queue;
import java.util.Set;
import java.util.function.Function;
import org.onosproject.net.DeviceId;

/** A breadth-first search over trunks. */
final class Search {
    private Search() {}

    /**
     * The switches that these trunks lead to from the start, the nearest first, beginning with the
     * start.
     */
    static Set<DeviceId> downstream(DeviceId start, Iterable<Crossing> hops) {
        return search(Set.of(start), Multimaps.index(hops, Crossing::sender), Crossing::receiver);
    }

    /** The ends, and the switches from which these trunks lead to one of them. */
    static Set<DeviceId> upstream(Set<DeviceId> ends, Iterable<Crossing> hops) {
        return search(ends, Multimaps.index(hops, Crossing::receiver), Crossing::sender);
    }

    private static Set<DeviceId> search(
            Set<DeviceId> starts,
            ListMultimap<DeviceId, Crossing> hops,
            Function<Crossing, DeviceId> farEnd) {
        Set<DeviceId> found = new LinkedHashSet<>(starts);
        Queue<DeviceId> queue = new ArrayDeque<>(starts);
        while (!queue.isEmpty()) {
            hops.get(queue.remove()).stream().map(farEnd).filter(found::add).forEach(queue::add);
        }
        return found;
    }
}
