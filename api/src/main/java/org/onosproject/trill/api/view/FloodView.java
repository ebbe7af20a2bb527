package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;

/** Where a flood from one endpoint went. */
@Value.Immutable
@JsonDeserialize(as = ImmutableFloodView.class)
public interface FloodView {
    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    @Nullable String portName();

    @JsonProperty
    int vlan();

    @JsonProperty
    List<HopView> hops();

    @JsonProperty
    List<FloodReceipt> endpoints();
}
