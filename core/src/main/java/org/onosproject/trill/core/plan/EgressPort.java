package org.onosproject.trill.core.plan;

import org.immutables.value.Value;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Tuple;

/** The egress side of an open gate: a port, and the C-VLAN that the label becomes on it. */
@Tuple
@Value.Immutable
public interface EgressPort {
    PortNumber port();

    int vlan();

    /** The frame leaves with no tag. Otherwise its tag has the frame's original priority. */
    boolean untagged();
}
