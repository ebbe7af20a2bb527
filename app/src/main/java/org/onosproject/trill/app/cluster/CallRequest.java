package org.onosproject.trill.app.cluster;

import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Tuple;

/** A {@link LeaderCall} on its way to the leader. */
@Tuple
@Value.Immutable
interface CallRequest {
    String name();

    @Nullable Object argument();
}
