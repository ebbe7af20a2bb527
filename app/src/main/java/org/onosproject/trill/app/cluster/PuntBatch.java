package org.onosproject.trill.app.cluster;

import com.google.common.collect.ImmutableList;
import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.plan.Punt;

/** Frames that a master passes on to the leader. */
@Tuple
@Value.Immutable
public interface PuntBatch {
    ImmutableList<Punt> punts();

    /** What its own queue, or its switches' meters, have dropped since that was last said. */
    ImmutableList<Drops> dropped();
}
