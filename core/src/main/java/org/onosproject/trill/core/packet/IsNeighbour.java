package org.onosproject.trill.core.packet;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** An adjacent RBridge or LAN, in the Extended IS Reachability TLV (RFC 5305 section 3). */
@Tuple
@Value.Immutable
public interface IsNeighbour {
    /** An adjacency with this metric is in no path. */
    int UNUSABLE = 0xFF_FFFF;

    NodeId node();

    /** The metric, which has 24 bits. */
    int metric();
}
