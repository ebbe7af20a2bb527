package org.onosproject.trill.core.route;

import com.google.common.collect.ImmutableList;
import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** The RBridges, and the trunks whose ends all accept TRILL Data. It need not be connected. */
@Tuple
@Value.Immutable
public interface Topology {
    ImmutableList<Node> nodes();

    ImmutableList<Trunk> trunks();

    /**
     * Whether routes and trees must agree with those of foreign RBridges. They then follow from the
     * metrics and the priorities alone, as the RFCs say.
     */
    @Value.Default
    @Value.Parameter(false)
    default boolean standard() {
        return false;
    }
}
