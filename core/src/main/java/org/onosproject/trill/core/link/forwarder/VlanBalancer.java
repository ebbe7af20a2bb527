package org.onosproject.trill.core.link.forwarder;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.onosproject.trill.api.VlanSet;

/**
 * Divides VLANs evenly among those that can take them. It moves as few as evenness allows, and
 * hands them out in runs, which make short appointments.
 */
final class VlanBalancer<K> {
    private final Function<K, VlanSet> held;
    private final Map<K, VlanSet> given = new LinkedHashMap<>();
    private VlanSet taken = VlanSet.NONE;

    /** The function gives the VLANs that each taker holds now. */
    VlanBalancer(Function<K, VlanSet> held) {
        this.held = held;
    }

    VlanSet of(K taker) {
        return given.getOrDefault(taker, VlanSet.NONE);
    }

    VlanSet taken() {
        return taken;
    }

    /** Marks VLANs as taken without giving them to anyone. */
    void reserve(VlanSet vlans) {
        taken = taken.union(vlans);
    }

    /** Gives one taker those of the VLANs that are still free. */
    void give(K taker, VlanSet vlans) {
        given.merge(taker, vlans.minus(taken), VlanSet::union);
        reserve(vlans);
    }

    /** Divides the free VLANs for which there is an offer. */
    void divide(Map<K, VlanSet> offers) {
        VlanSet free = offers.values().stream().reduce(VlanSet.NONE, VlanSet::union).minus(taken);
        while (!free.isEmpty()) {
            // The VLANs that have exactly the same takers as the lowest free one.
            int lowest = free.first();
            VlanSet alike = free;
            List<K> takers = new ArrayList<>();
            for (Map.Entry<K, VlanSet> offer : offers.entrySet()) {
                if (offer.getValue().contains(lowest)) {
                    takers.add(offer.getKey());
                    alike = alike.intersect(offer.getValue());
                } else {
                    alike = alike.minus(offer.getValue());
                }
            }
            divide(alike, takers);
            free = free.minus(alike);
        }
    }

    private void divide(VlanSet vlans, List<K> takers) {
        // If the VLANs do not divide evenly, the extra ones stay with the takers that hold most, or
        // else go to those that have fewest.
        takers.sort(
                Comparator.<K>comparingInt(taker -> -held.apply(taker).intersect(vlans).size())
                        .thenComparingInt(taker -> of(taker).size()));
        int[] room = new int[takers.size()];
        for (int i = 0; i < room.length; i++) {
            int share = vlans.size() / room.length + (i < vlans.size() % room.length ? 1 : 0);
            room[i] =
                    share
                            - giveUpTo(
                                    takers.get(i),
                                    held.apply(takers.get(i)).intersect(vlans),
                                    share);
        }
        for (int i = 0; i < room.length; i++) {
            giveUpTo(takers.get(i), vlans, room[i]);
        }
    }

    private int giveUpTo(K taker, VlanSet vlans, int most) {
        VlanSet lowest = VlanSet.of(vlans.minus(taken).stream().limit(most));
        give(taker, lowest);
        return lowest.size();
    }
}
