package org.onosproject.trill.core.lsdb;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.SystemId;

/**
 * The part of a foreign RBridge's LSP fragment that is needed to find conflicts. It is stored as a
 * record, because a leader that lacked it would put a label back in service.
 */
@Value.Immutable
@JsonDeserialize(as = ImmutableForeignEdge.class)
public interface ForeignEdge {
    long systemId();

    int fragment();

    long sequence();

    /** The remaining lifetime, in seconds. */
    int lifetime();

    /** The port and the neighbour that brought it. */
    ConnectPoint port();

    MacAddress neighbour();

    /** Whether the fragment announces support for fine-grained labels. */
    boolean labels();

    VlanSet vlans();

    default String name() {
        return SystemId.of(systemId()) + "-" + fragment();
    }
}
