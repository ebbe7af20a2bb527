package org.onosproject.trill.core.campus;

import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.view.EndpointView;

/** How far the switches have come with a tenant or an endpoint. */
@Tuple
@Value.Immutable
public interface Progress {
    /** A tenant is never ABSENT. */
    EndpointView.State state();

    /** What it waits for, or why it passes no frames. */
    @Nullable String reason();

    /** See {@link Awaited#settledAt}. */
    long settledAt();
}
