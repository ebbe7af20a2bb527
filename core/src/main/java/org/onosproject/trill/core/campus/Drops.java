package org.onosproject.trill.core.campus;

import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.Tuple;

/** Frames of one port that were dropped on their way to the campus. */
@Tuple
@Value.Immutable
public interface Drops {
    /** Why they were sent to the controller. */
    enum Traffic {
        CONTROL,
        /** They were only copies, so no station misses them. */
        LEARNING,
        SLOW_PATH
    }

    /** Where they were dropped. */
    enum Cause {
        /** A meter in the switch dropped them. */
        METERED,
        /** A queue at the switch's master, or at the leader, was full. */
        QUEUE_FULL
    }

    ConnectPoint port();

    Traffic traffic();

    Cause cause();

    long frames();

    /** The name under which they are counted. */
    default String counter() {
        return TrillJson.word(traffic()) + "_" + TrillJson.word(cause());
    }
}
