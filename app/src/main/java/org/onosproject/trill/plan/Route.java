package org.onosproject.trill.plan;

import com.google.common.collect.ImmutableList;
import org.immutables.value.Value;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;

/** Where TRILL unicast for another RBridge goes. The hop count falls by one. */
@Tuple
@Value.Immutable
public interface Route extends PlanEntry {
    Nickname egress();

    /** Flows are spread over these. Never empty. */
    ImmutableList<Hop> nextHops();

    /** Loop-free ways, best first, that the switch may take by itself when those are all down. */
    ImmutableList<Hop> alternates();

    @Override
    default PlanKey key() {
        return PlanKey.route(egress());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.route(this);
    }
}
