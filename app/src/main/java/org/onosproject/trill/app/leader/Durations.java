package org.onosproject.trill.app.leader;

import com.google.common.collect.ImmutableList;
import org.onosproject.trill.api.view.Histogram;
import org.onosproject.trill.api.view.ImmutableHistogram;

/** Sorts the times that something has taken into the buckets of a histogram. */
final class Durations {
    private static final ImmutableList<Long> BOUNDS =
            ImmutableList.of(
                    5L, 10L, 25L, 50L, 100L, 250L, 500L, 1000L, 2500L, 5000L, 10_000L, 30_000L,
                    60_000L);

    private final long[] within = new long[BOUNDS.size()];
    private long count;
    private long sum;

    void add(long millis) {
        for (int i = 0; i < within.length; i++) {
            within[i] += millis <= BOUNDS.get(i) ? 1 : 0;
        }
        count++;
        sum += millis;
    }

    Histogram view() {
        ImmutableHistogram.Builder view = ImmutableHistogram.builder().count(count).millis(sum);
        for (int i = 0; i < within.length; i++) {
            view.putBuckets(BOUNDS.get(i), within[i]);
        }
        return view.build();
    }
}
