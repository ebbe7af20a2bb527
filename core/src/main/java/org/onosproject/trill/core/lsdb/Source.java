package org.onosproject.trill.core.lsdb;

import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Tuple;

/** The port and the neighbour that brought an LSP. */
@Tuple
@Value.Immutable
public interface Source {
    ConnectPoint port();

    MacAddress neighbour();
}
