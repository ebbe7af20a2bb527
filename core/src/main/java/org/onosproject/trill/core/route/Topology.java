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
}
