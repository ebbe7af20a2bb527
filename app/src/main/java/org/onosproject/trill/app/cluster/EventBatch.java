package org.onosproject.trill.app.cluster;

import com.google.common.collect.ImmutableList;
import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.view.EventView;

/** New entries of the event log, of which every node keeps a copy. */
@Tuple
@Value.Immutable
public interface EventBatch {
    /**
     * The position of the first event. The others follow it, and later batches have higher ones.
     */
    long position();

    /** The version of the configuration that the leader had. */
    long version();

    ImmutableList<EventView> events();
}
