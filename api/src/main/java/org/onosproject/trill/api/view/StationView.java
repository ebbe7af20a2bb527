package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;

/** An address within a label. */
@Value.Immutable
@JsonDeserialize(as = ImmutableStationView.class)
public interface StationView {
    @JsonProperty
    MacAddress mac();

    @JsonProperty
    Label label();

    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    int vlan();

    /** The RBridge by which the others reach it. */
    @JsonProperty
    Nickname nickname();

    /** RFC 6325 section 4.8.1: 32 when learned, 255 when configured. */
    @JsonProperty
    int confidence();

    /** Until it ages out, unless it is static. */
    @JsonProperty
    @Nullable Double secondsLeft();

    /** It moved too often, so frames to it are flooded for a while. */
    @JsonProperty
    boolean damped();

    @JsonProperty
    int moves();
}
