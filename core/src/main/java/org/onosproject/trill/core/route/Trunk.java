package org.onosproject.trill.core.route;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableTable;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Tuple;

/** A link that carries TRILL Data: a cable, or a LAN with one end for each of its RBridges. */
@Tuple
@Value.Immutable
public interface Trunk {
    /** Two or more ports of different RBridges, with their addresses, in port order. */
    ImmutableMap<ConnectPoint, MacAddress> ends();

    /** The cost between any two ends, if there are no {@link #metrics}. */
    int cost();

    /**
     * The cost from one end to another, which counts as at least 1. Across a pseudonode it is the
     * sum of both metrics. If there are any, no path uses a direction that has none.
     */
    @Value.Default
    @Value.Parameter(false)
    default ImmutableTable<ConnectPoint, ConnectPoint, Integer> metrics() {
        return ImmutableTable.of();
    }

    /** The 7-octet IS-IS ID of the link's pseudonode, or 0 if the link has none. */
    @Value.Default
    @Value.Parameter(false)
    default long pseudonode() {
        return 0;
    }

    /**
     * Of parallel links without a pseudonode, the trees use the one with the greatest preference
     * (RFC 6325 section 4.5.2, check 3).
     */
    @Value.Default
    @Value.Parameter(false)
    default long preference() {
        return 0;
    }

    /** Whether other RBridges than its ends may send on the link. */
    @Value.Default
    @Value.Parameter(false)
    default boolean shared() {
        return false;
    }
}
