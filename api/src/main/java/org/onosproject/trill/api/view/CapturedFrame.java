package org.onosproject.trill.api.view;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** One frame of a capture. */
@Tuple
@Value.Immutable
public interface CapturedFrame {
    /** When the leader received or sent it, in milliseconds since 1970. */
    long time();

    byte[] bytes();
}
