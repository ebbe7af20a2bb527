package org.onosproject.trill.core.route;

import com.google.common.collect.ImmutableMap;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Tuple;

/** A link that carries TRILL Data: a cable, or a LAN with one end for each of its RBridges. */
@Tuple
@Value.Immutable
public interface Trunk {
    /** Two or more ports of different RBridges, with their addresses, in port order. */
    ImmutableMap<ConnectPoint, MacAddress> ends();

    int cost();
}
