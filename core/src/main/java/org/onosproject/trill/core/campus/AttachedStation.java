package org.onosproject.trill.core.campus;

import com.google.common.collect.ImmutableSet;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;

/** A station as the ports that lead to it see it. */
@Tuple
@Value.Immutable
public interface AttachedStation {
    MacAddress mac();

    Label label();

    /** The VLAN ID in its frames' tag, or {@link VlanSet#NO_VLAN} if they have none. */
    int tag();

    /** Its port, or the members of its link aggregation. */
    ImmutableSet<ConnectPoint> ports();
}
