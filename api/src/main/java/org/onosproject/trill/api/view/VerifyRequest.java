package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;

/** A check of a label's distribution tree. It names a label or a tenant. */
@Value.Immutable
@JsonDeserialize(as = ImmutableVerifyRequest.class)
public interface VerifyRequest {
    @JsonProperty
    @Nullable Label label();

    @JsonProperty
    @Nullable String tenant();

    /** If this is absent, one endpoint on each switch of the label sends a flood. */
    @JsonProperty
    @Nullable ConnectPoint fromPort();

    @JsonProperty
    @Nullable Integer vlan();

    /** A group address. */
    @JsonProperty
    @Value.Default
    default MacAddress destination() {
        return MacAddress.BROADCAST;
    }

    /** The size of the IP packet, in bytes. */
    @JsonProperty
    @Value.Default
    default int size() {
        return PingRequest.MIN_SIZE;
    }
}
