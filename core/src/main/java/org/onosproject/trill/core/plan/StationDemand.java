package org.onosproject.trill.core.plan;

import org.immutables.value.Value;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Tuple;

/**
 * The switch holds only some of a label's remote stations. It floods native unicast for an address
 * that has no {@link Station}, and gives the controller a copy as {@link Punt.Reason#LEARN}.
 *
 * <p>Storm control takes such frames for unknown unicast, and a frame that it drops is not copied.
 * So a switch must not have this entry while it limits the label's unknown unicast.
 */
@Tuple
@Value.Immutable
public interface StationDemand extends PlanEntry {
    Label label();

    @Override
    default PlanKey key() {
        return PlanKey.stationDemand(label());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.stationDemand(this);
    }
}
