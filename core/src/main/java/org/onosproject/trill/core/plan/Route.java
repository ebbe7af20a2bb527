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

    /** The equal-cost next hops, over which flows are spread. There is at least one. */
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

    /**
     * Where frames go that have made a U-turn, by the port of the next hop that they arrive from.
     */
    ImmutableMap<PortNumber, Hop> turns();

    /**
     * False if a next hop or an alternate is on a link with a single-tag RBridge, in a profile that
     * keeps fine-grained labels from those. The switch then drops the route's frames that have such
     * a label (RFC 7172 section 5.1, step A1).
     */
    @Value.Default
    default boolean carriesLabels() {
        return true;
    }

    @Override
    default PlanKey key() {
        return PlanKey.route(egress());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.route(this);
    }
}
