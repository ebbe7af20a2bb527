package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;

/** How often a flood reached the switch of one endpoint, and was ready to leave there. */
@Value.Immutable
@JsonDeserialize(as = ImmutableFloodReceipt.class)
public interface FloodReceipt {
    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    @Nullable String portName();

    @JsonProperty
    int vlan();

    @JsonProperty
    int expected();

    @JsonProperty
    int copies();
}
