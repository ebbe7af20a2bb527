package org.onosproject.trill.app.counters;

import com.google.common.collect.EvictingQueue;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Multiset;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import org.onosproject.trill.core.plan.Tally;

/** Shares the frames that one port has refused among VLANs, by the samples that it has sent. */
final class VlanSamples {
    private static final int MAX_SAMPLES = 64;

    /** A sample whose frame no poll has counted in this time is not matched with a later frame. */
    private static final long MAX_AGE = 90_000;

    /** The time and the VLAN of each sample whose frame has yet to be counted. */
    private final Queue<Map.Entry<Long, Integer>> waiting = EvictingQueue.create(MAX_SAMPLES);

    private Multiset<Integer> latest = ImmutableMultiset.of(Tally.SAMPLED_VLAN);

    void add(int vlan, long now) {
        waiting.add(Map.entry(now, vlan));
    }

    /**
     * Each sample is one of the frames, and the others follow the samples' proportions. The shares
     * add up to the frames exactly.
     */
    Map<Integer, Long> share(long frames, long now) {
        Multiset<Integer> sampled = LinkedHashMultiset.create();
        while (!waiting.isEmpty() && sampled.size() < frames) {
            Map.Entry<Long, Integer> sample = waiting.remove();
            if (now - sample.getKey() <= MAX_AGE || waiting.isEmpty()) {
                sampled.add(sample.getValue());
            }
        }
        latest = sampled.isEmpty() ? latest : sampled;
        Map<Integer, Long> shares = new LinkedHashMap<>();
        long samples = 0;
        long given = 0;
        for (Multiset.Entry<Integer> vlan : latest.entrySet()) {
            samples += vlan.getCount();
            long share = frames * samples / latest.size() - given;
            given += share;
            if (share > 0) {
                shares.put(vlan.getElement(), share);
            }
        }
        return shares;
    }
}
