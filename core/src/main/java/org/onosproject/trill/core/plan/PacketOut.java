package org.onosproject.trill.core.plan;

import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Tuple;

/** A frame for a switch to send exactly as it is. */
@Tuple
@Value.Immutable
public interface PacketOut {
    /**
     * With {@link PortNumber#CONTROLLER}, the switch sends it straight back to the controller; with
     * {@link PortNumber#TABLE}, by way of its rules.
     */
    ConnectPoint port();

    byte[] frame();

    /** The port on which the rules take an OAM frame to have arrived. */
    @Value.Default
    @Value.Parameter(false)
    default @Nullable PortNumber inPort() {
        return null;
    }
}
