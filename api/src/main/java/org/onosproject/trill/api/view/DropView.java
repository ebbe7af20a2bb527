package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;

/** The frames that one port has lost for one reason. */
@Value.Immutable
@JsonDeserialize(as = ImmutableDropView.class)
public interface DropView {
    /** The {@link DropReason#code}. */
    @JsonProperty
    String reason();

    /** A sound campus drops such frames too. */
    @JsonProperty
    boolean expected();

    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    @Nullable String portName();

    /** It is absent if the frames have no VLAN, or if they are not counted by VLAN. */
    @JsonProperty
    @Nullable Integer vlan();

    @JsonProperty
    long frames();

    /** In frames a second. */
    @JsonProperty
    double frameRate();

    /** The time since a poll last found more of them. */
    @JsonProperty
    double secondsAgo();

    @JsonProperty
    String message();
}
