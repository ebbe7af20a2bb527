package org.onosproject.trill.app.cluster;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.core.plan.PlanUpdate;

/** An update for one switch. */
@Tuple
@Value.Immutable
public interface SwitchUpdate {
    /** The {@link SwitchStatus#session} that it is meant for. */
    long session();

    /** The revision that it follows, unless it is complete. */
    long previous();

    PlanUpdate update();
}
