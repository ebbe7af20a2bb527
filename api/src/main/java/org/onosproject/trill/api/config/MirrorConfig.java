package org.onosproject.trill.api.config;

import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Tuple;

/** One entry of the configuration's {@code mirrors}. */
@Tuple
@Value.Immutable
public interface MirrorConfig {
    MirrorSource source();

    /** The port that sends the copies, by its number or its name. It is on the source's switch. */
    ConnectPoint to();
}
