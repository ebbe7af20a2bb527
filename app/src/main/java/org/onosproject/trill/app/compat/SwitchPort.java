package org.onosproject.trill.app.compat;

import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Tuple;

/** A port as its switch describes it. */
@Tuple
@Value.Immutable
public interface SwitchPort {
    PortNumber number();

    /** It is empty if the switch gives none. */
    String name();

    /** The address from which the port sends. */
    MacAddress mac();

    boolean up();

    /** Its bit rate in megabits a second, or 0 if the switch gives none. */
    long speed();
}
