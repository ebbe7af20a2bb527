package org.onosproject.trill.api;

import static java.util.Comparator.comparing;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Comparator;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;

/**
 * One customer VLAN (C-VLAN) of one port. A label's native frames enter and leave the campus at its
 * endpoints.
 */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableEndpoint.class)
public interface Endpoint {
    /** Orders ports by switch, and then by port number. */
    Comparator<ConnectPoint> PORT_ORDER =
            Comparator.<ConnectPoint, String>comparing(port -> port.deviceId().toString())
                    .thenComparingLong(port -> port.port().toLong());

    Comparator<Endpoint> ORDER =
            comparing(Endpoint::port, PORT_ORDER).thenComparingInt(Endpoint::vlan);

    ConnectPoint port();

    int vlan();

    static Endpoint of(ConnectPoint port, int vlan) {
        return ImmutableEndpoint.of(port, vlan);
    }
}
