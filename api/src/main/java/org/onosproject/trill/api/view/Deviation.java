package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;

/** A place at which real frames did not do what they should. */
@Value.Immutable
@JsonDeserialize(as = ImmutableDeviation.class)
public interface Deviation {
    @JsonProperty
    DeviceId device();

    @JsonProperty
    @Nullable ConnectPoint port();

    @JsonProperty
    @Nullable String portName();

    /** The far end, if the place is a trunk. */
    @JsonProperty
    @Nullable ConnectPoint peer();

    @JsonProperty
    @Nullable String peerName();

    @JsonProperty
    String message();
}
