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

    /** The RBridge to which the other RBridges send the station's frames. */
    @JsonProperty
    Nickname nickname();

    /** RFC 6325 section 4.8.1: 32 when learned, 255 when configured. */
    @JsonProperty
    int confidence();

    /** The seconds until the address ages out. A static address has none. */
    @JsonProperty
    @Nullable Double secondsLeft();

    /** It moved too often, so frames to it are flooded for a while. */
    @JsonProperty
    boolean damped();

    @JsonProperty
    int moves();

    /** The link aggregation that it is behind. The port is then any one of the members. */
    @JsonProperty
    @Value.Default
    default @Nullable String lag() {
        return null;
    }

    /** The port's name on its switch. */
    @JsonProperty
    @Value.Default
    default @Nullable String portName() {
        return null;
    }
}
