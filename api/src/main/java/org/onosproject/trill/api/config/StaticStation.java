package org.onosproject.trill.api.config;

import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Tuple;

/** An address that is never learned, moved or aged. */
@Tuple
@Value.Immutable
public interface StaticStation {
    Endpoint endpoint();

    MacAddress mac();
}
