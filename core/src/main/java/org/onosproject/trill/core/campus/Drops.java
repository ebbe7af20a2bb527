package org.onosproject.trill.core.campus;

import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.StormControl;

/** Frames of one port that were dropped on their way to the campus. */
@Tuple
@Value.Immutable
public interface Drops {
    /** What they were. The first three kinds were on their way to the controller. */
    enum Traffic {
        CONTROL,
        /** They were only copies, so no station misses them. */
        LEARNING,
        SLOW_PATH,
        BROADCAST,
        MULTICAST,
        UNKNOWN_UNICAST,
        /** Their endpoint is bound to other source addresses. */
        UNBOUND_SOURCE;

        public static Traffic of(StormControl.Traffic flooded) {
            return valueOf(flooded.name());
        }
    }

    /** Where they were dropped. */
    enum Cause {
        /** They exceeded a rate limit. */
        METERED,
        /** A queue at the switch's master, or at the leader, was full. */
        QUEUE_FULL,
        /** The configuration forbids them. */
        FILTERED
    }

    ConnectPoint port();

    Traffic traffic();

    Cause cause();

    long frames();

    /** Their VLAN, or no VLAN if the limit is the whole port's. */
    @Value.Default
    @Value.Parameter(false)
    default int vlan() {
        return VlanSet.NO_VLAN;
    }

    /** The name under which they are counted. */
    default String counter() {
        return TrillJson.word(traffic()) + "_" + TrillJson.word(cause());
    }
}
