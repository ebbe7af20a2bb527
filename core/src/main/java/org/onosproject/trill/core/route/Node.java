package org.onosproject.trill.core.route;

import com.google.common.collect.ImmutableList;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;

/** An RBridge, as routing sees it. */
@Tuple
@Value.Immutable
public interface Node {
    DeviceId device();

    /**
     * An RBridge without a nickname only carries frames in transit. Only a foreign one has none.
     */
    @Nullable Nickname nickname();

    /** The 48-bit IS-IS system ID, which breaks ties. */
    long systemId();

    int treeRootPriority();

    boolean singleTag();

    /**
     * A drained RBridge is neither a tree's root nor a transit hop if another can be. A standard
     * topology ignores this.
     */
    boolean drained();

    /** It is not one of our switches, so it gets no update. */
    @Value.Default
    @Value.Parameter(false)
    default boolean foreign() {
        return false;
    }

    /** It carries nothing in transit, and is no root (RFC 7780 section 2). */
    @Value.Default
    @Value.Parameter(false)
    default boolean overloaded() {
        return false;
    }

    /** The number of trees that it asks for in a standard topology. Zero counts as 1. */
    @Value.Default
    @Value.Parameter(false)
    default int treesWanted() {
        return 1;
    }

    /** The most trees that it can compute. Zero counts as 1. */
    @Value.Default
    @Value.Parameter(false)
    default int maxTrees() {
        return 1;
    }

    /** The roots that it asks for in a standard topology, in the order of their trees. */
    @Value.Default
    @Value.Parameter(false)
    default ImmutableList<Nickname> treeRoots() {
        return ImmutableList.of();
    }
}
