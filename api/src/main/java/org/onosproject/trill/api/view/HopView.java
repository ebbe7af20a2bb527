package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;

/** A trunk that frames cross, from {@link #port} to {@link #peer}. */
@Value.Immutable
@JsonDeserialize(as = ImmutableHopView.class)
public interface HopView {
    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    @Nullable String portName();

    @JsonProperty
    ConnectPoint peer();

    @JsonProperty
    @Nullable String peerName();

    /** How many frames crossed it. For a hop of the plan, this is 1. */
    @JsonProperty
    int copies();
}
