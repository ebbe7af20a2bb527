package org.onosproject.trill.core.route;

import org.immutables.value.Value;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;

/** An RBridge, as routing sees it. */
@Tuple
@Value.Immutable
public interface Node {
    DeviceId device();

    Nickname nickname();

    /** The 48-bit IS-IS system ID, which breaks ties. */
    long systemId();

    int treeRootPriority();

    boolean singleTag();

    /** A drained RBridge is neither a tree's root nor a transit hop if another can be. */
    boolean drained();
}
