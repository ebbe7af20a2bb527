package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;

/** A native frame that arrives on a port, and the failures to suppose. */
@Value.Immutable
@JsonDeserialize(as = ImmutableTraceRequest.class)
public interface TraceRequest {
    @JsonProperty
    ConnectPoint port();

    /** The ID in its tag, or {@link VlanSet#NO_VLAN} if it has none. */
    @JsonProperty
    @Value.Default
    default int vlan() {
        return VlanSet.NO_VLAN;
    }

    @JsonProperty
    @Value.Default
    default int priority() {
        return 0;
    }

    /** If this is absent, the trace uses a station that is known on the port. */
    @JsonProperty
    @Nullable MacAddress source();

    @JsonProperty
    @Value.Default
    default MacAddress destination() {
        return MacAddress.BROADCAST;
    }

    @JsonProperty
    @Value.Default
    default int ethertype() {
        return 0x0800;
    }

    /** The ports that the trace treats as down. Naming one end of a cable takes both ends down. */
    @JsonProperty
    List<ConnectPoint> down();
}
