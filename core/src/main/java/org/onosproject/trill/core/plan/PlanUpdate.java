package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableList;
import org.immutables.value.Value;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Tuple;

/** How one switch's plan has changed. */
@Tuple
@Value.Immutable
public interface PlanUpdate {
    DeviceId device();

    /** Rises with each update of this switch. Its confirmation names this number. */
    long revision();

    /** The entries are the whole plan, and anything else in the switch must go. */
    boolean complete();

    /** Entries that are new, or that replace one with the same key. */
    ImmutableList<PlanEntry> put();

    ImmutableList<PlanKey> removed();
}
