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

    /** False if the switch's fast-failover groups avoid the port, even while it is up. */
    @Value.Default
    @Value.Parameter(false)
    default boolean live() {
        return true;
    }

    /** Whether the switch is known to run BFD on it. */
    @Value.Default
    @Value.Parameter(false)
    default boolean bfd() {
        return false;
    }
}
