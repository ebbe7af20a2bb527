package org.onosproject.trill.core.fdb;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.link.model.Context;

/**
 * The limits on stations behind foreign RBridges: on their number, and on how often one moves
 * between two of those RBridges.
 *
 * <p>A station on a link aggregation is heard behind each of the aggregation's RBridges in turn,
 * and any of them reaches it. Its frames look like those of a station that has moved, so we follow
 * it, but only once in {@link #HOLD}.
 */
final class ForeignStations {
    /** The most stations behind all foreign RBridges together. */
    static final int LIMIT = 65_536;

    /** The least time between two moves among foreign RBridges, in milliseconds. */
    static final long HOLD = 1000;

    private final Context context;
    private final Multiset<List<Object>> counts = HashMultiset.create();
    private final Map<MacEntry, Long> movedAt = new HashMap<>();

    /** The stations that were heard elsewhere while they were held. */
    private final Set<MacEntry> doubted = new LinkedHashSet<>();

    ForeignStations(Context context) {
        this.context = context;
    }

    /** Each RBridge has a limit in each label, so that one tenant does not crowd out another. */
    boolean hasRoom(Label label, Endpoint at) {
        return counts.size() < LIMIT
                && counts.count(List.of(label, at)) < context.config().maxStations();
    }

    void add(MacEntry station) {
        counts.add(List.of(station.label(), station.endpoint()));
    }

    void remove(MacEntry station) {
        counts.remove(List.of(station.label(), station.endpoint()));
        movedAt.remove(station);
        doubted.remove(station);
    }

    /** Notes that the station has just come from another foreign RBridge. */
    void moved(MacEntry station) {
        movedAt.put(station, context.now());
    }

    /** Notes a frame from behind another foreign RBridge. Returns true if the station must stay. */
    boolean holds(MacEntry station) {
        boolean held = sinceMove(station) < HOLD;
        if (held) {
            doubted.add(station);
        }
        return held;
    }

    /**
     * The stations that were heard elsewhere while they were held, and have not moved since. They
     * may have left for good, and only flooding is sure to find them.
     */
    List<MacEntry> unsettled() {
        return doubted.stream()
                .filter(station -> sinceMove(station) >= 2 * HOLD)
                .collect(toImmutableList());
    }

    private long sinceMove(MacEntry station) {
        Long time = movedAt.get(station);
        return time == null ? Long.MAX_VALUE : context.now() - time;
    }
}
