package org.onosproject.trill.core.lsdb;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.core.packet.NodeId;

/** One node's claim to a nickname. */
@Tuple
@Value.Immutable
public interface NicknameClaim {
    int priority();

    NodeId holder();

    /** The higher priority keeps the nickname, and then the higher ID (RFC 7780 section 4). */
    default boolean beats(NicknameClaim other) {
        return priority() == other.priority()
                ? holder().compareTo(other.holder()) > 0
                : priority() > other.priority();
    }
}
