package org.onosproject.trill.app.cluster;

import com.google.common.collect.ImmutableList;
import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.view.EventView;

/** New entries of the event log, of which every node keeps a copy. */
@Tuple
@Value.Immutable
public interface EventBatch {
    ImmutableList<EventView> events();
}
