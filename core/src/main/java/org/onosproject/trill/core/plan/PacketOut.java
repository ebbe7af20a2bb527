package org.onosproject.trill.core.plan;

import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Tuple;

/** A frame for a switch to send exactly as it is. */
@Tuple
@Value.Immutable
public interface PacketOut {
    /** For how long a {@link #lease} lasts. */
    int LEASE_SECONDS = 2;

    /**
     * With {@link PortNumber#CONTROLLER}, the switch sends it straight back to the controller; with
     * {@link PortNumber#TABLE}, by way of its rules.
     */
    ConnectPoint port();

    byte[] frame();

    /** The port on which the rules take an OAM frame or a released request to have arrived. */
    @Value.Default
    @Value.Parameter(false)
    default @Nullable PortNumber inPort() {
        return null;
    }

    /**
     * Lets the switch punt the address requests of the gates that {@link Ingress#suppresses
     * suppress} them. It floods them again when {@link #LEASE_SECONDS} pass without a new lease.
     */
    static PacketOut lease(DeviceId device) {
        return ImmutablePacketOut.of(new ConnectPoint(device, PortNumber.ANY), new byte[0]);
    }

    default boolean isLease() {
        return port().port().equals(PortNumber.ANY);
    }

    /**
     * Has the switch flood an {@link Punt.Reason#ADDRESS_REQUEST} after all, if its gate is still
     * open. The frame is not counted, limited, mirrored as arriving or copied a second time.
     */
    static PacketOut release(ConnectPoint arrival, byte[] punted) {
        return ImmutablePacketOut.of(new ConnectPoint(arrival.deviceId(), PortNumber.FLOOD), punted)
                .withInPort(arrival.port());
    }

    default boolean isRelease() {
        return port().port().equals(PortNumber.FLOOD) && inPort() != null;
    }
}
