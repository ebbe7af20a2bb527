package org.onosproject.trill.dataplane.reconcile;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Counts the plan entries that share each group or meter, and knows since when one has had none.
 */
final class RefCounts<T> {
    private final Multiset<T> users = HashMultiset.create();
    private final Map<T, Long> unused = new LinkedHashMap<>();

    /** It exists, perhaps before anything uses it. */
    void found(T thing, long now) {
        if (!isUsed(thing)) {
            unused.put(thing, now);
        }
    }

    void retain(T thing) {
        users.add(thing);
        unused.remove(thing);
    }

    void release(T thing, long now) {
        users.remove(thing);
        found(thing, now);
    }

    void forget(T thing) {
        unused.remove(thing);
    }

    boolean isUsed(T thing) {
        return users.contains(thing);
    }

    int used() {
        return users.elementSet().size();
    }

    List<T> unusedSince(long time) {
        return ImmutableList.copyOf(Maps.filterValues(unused, since -> since <= time).keySet());
    }
}
