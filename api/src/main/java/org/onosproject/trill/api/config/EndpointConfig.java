package org.onosproject.trill.api.config;

import com.google.common.collect.ImmutableSet;
import java.util.OptionalInt;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;

/** What a tenant's stations may send at one endpoint. */
@Value.Immutable(singleton = true)
public abstract class EndpointConfig {
    public static EndpointConfig defaults() {
        return ImmutableEndpointConfig.of();
    }

    /** The only source addresses that may send. If there are none, any address may. */
    public abstract ImmutableSet<MacAddress> macs();

    @Value.Default
    public StormControl stormControl() {
        return StormControl.none();
    }

    /** If this is absent, the port's setting applies. */
    public abstract OptionalInt maxStations();

    /** The campus chose the tenant's label. Nobody then meant a peer to have the same. */
    @Value.Default
    public boolean labelAllocated() {
        return false;
    }

    /** The switch gives ARP requests and neighbour solicitations to the controller (RFC 8302). */
    @Value.Default
    public boolean arpSuppression() {
        return false;
    }

    public boolean allows(MacAddress source) {
        return macs().isEmpty() || macs().contains(source);
    }
}
