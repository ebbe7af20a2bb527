package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Nickname;

/**
 * Where TRILL unicast for another RBridge goes. The hop count falls by one. A frame never leaves by
 * the port that it came in on, except by {@link #uTurn}.
 */
@Value.Immutable
public interface Route extends PlanEntry {
    @Value.Parameter
    Nickname egress();

    /** Flows are spread over these. Never empty. */
    @Value.Parameter
    ImmutableList<Hop> nextHops();

    /** Loop-free ways, best first, that the switch may take by itself when those are all down. */
    @Value.Parameter
    ImmutableList<Hop> alternates();

    /**
     * The alternate of a route that has one next hop and no loop-free alternate: a neighbour that
     * routes through this switch, and that has a {@link #turns turn} for frames from it. The
     * neighbour's own frames go back by the port that they came in on.
     */
    Optional<Hop> uTurn();

    /** By the port of a next hop, where frames go that arrive from it: they were turned back. */
    ImmutableMap<PortNumber, Hop> turns();

    @Override
    default PlanKey key() {
        return PlanKey.route(egress());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.route(this);
    }
}
