package org.onosproject.trill.api.config;

import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;

/** The frames that a mirror or a capture copies. */
@Tuple
@Value.Immutable
public interface MirrorSource {
    /** The direction of a frame, as the switch sees it. */
    enum Direction {
        IN,
        OUT,
        BOTH
    }

    /** One port, by its number or its name. */
    ConnectPoint port();

    /** The VLAN of one endpoint, or {@link VlanSet#NO_VLAN} for all the port's frames. */
    int vlan();

    Direction direction();
}
