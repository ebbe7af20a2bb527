package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;

/** A ping between two switches, or from an endpoint to another or to a station. */
@Value.Immutable
@JsonDeserialize(as = ImmutablePingRequest.class)
public interface PingRequest {
    int MIN_SIZE = 80;
    int MAX_SIZE = 9216;
    int MAX_COUNT = 10;

    /** The transport protocol of the flow. */
    enum Protocol {
        UDP,
        TCP
    }

    @JsonProperty
    @Nullable DeviceId fromSwitch();

    @JsonProperty
    @Nullable DeviceId toSwitch();

    @JsonProperty
    @Nullable ConnectPoint fromPort();

    /** It may be absent if there is a {@link #destination}. */
    @JsonProperty
    @Nullable ConnectPoint toPort();

    /** The VLAN on {@link #fromPort}. It may be absent if only one leads to the other end. */
    @JsonProperty
    @Nullable Integer vlan();

    @JsonProperty
    @Nullable Integer toVlan();

    /** If this is absent, the ping follows the flows of a station that is known on the port. */
    @JsonProperty
    @Nullable MacAddress source();

    /** If this is absent, the ping goes to a station that is known at the other end. */
    @JsonProperty
    @Nullable MacAddress destination();

    @JsonProperty
    @Value.Default
    default Protocol protocol() {
        return Protocol.UDP;
    }

    @JsonProperty
    @Value.Default
    default int sourcePort() {
        return 0;
    }

    @JsonProperty
    @Value.Default
    default int destinationPort() {
        return 0;
    }

    @JsonProperty
    @Value.Default
    default int priority() {
        return 0;
    }

    /** The size of the IP packet, in bytes. */
    @JsonProperty
    @Value.Default
    default int size() {
        return MIN_SIZE;
    }

    /** How many frames take each path. */
    @JsonProperty
    @Value.Default
    default int count() {
        return 3;
    }

    /** Whether to try every equal-cost path, and not only that of the flow. */
    @JsonProperty
    @Value.Default
    default boolean allPaths() {
        return false;
    }
}
