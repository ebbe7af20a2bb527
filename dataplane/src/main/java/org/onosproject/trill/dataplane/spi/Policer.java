package org.onosproject.trill.dataplane.spi;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** A rate limit on the frames that one port sends to the controller. */
@Tuple
@Value.Immutable
public interface Policer {
    /** Unique on its switch, such as {@code control/3}. */
    String name();

    int framesPerSecond();

    int burst();
}
