package org.onosproject.trill.core.plan;

import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Tuple;

/** The way to one adjacent RBridge. */
@Tuple
@Value.Immutable(builder = false, prehash = true)
public interface Hop {
    PortNumber port();

    /** The outer destination address. */
    MacAddress neighbour();
}
