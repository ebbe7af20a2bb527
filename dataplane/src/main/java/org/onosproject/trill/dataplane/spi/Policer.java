package org.onosproject.trill.dataplane.spi;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** A rate limit on one kind of frame from one port or endpoint. */
@Tuple
@Value.Immutable
public interface Policer {
    /** The name of its {@link Limit}. While a rate changes, two policers have the same name. */
    String name();

    int framesPerSecond();

    int burst();
}
