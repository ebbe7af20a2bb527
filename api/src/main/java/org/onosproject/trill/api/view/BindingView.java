package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;

/** An IP address within a label that has ARP suppression, and the station that claims it. */
@Value.Immutable
@JsonDeserialize(as = ImmutableBindingView.class)
public interface BindingView {
    /** What becomes of requests for the address. */
    enum State {
        /** They are not flooded, as long as the owner answers the campus. */
        VERIFIED,
        /** They are flooded. */
        UNVERIFIED,
        /** They are flooded, because two stations answered for the address. */
        CONFLICT
    }

    @JsonProperty
    Label label();

    @JsonProperty
    String ip();

    @JsonProperty
    MacAddress mac();

    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    int vlan();

    @JsonProperty
    State state();

    /** Why it is not verified. */
    @JsonProperty
    @Nullable String reason();

    /** The other station of a conflict. */
    @JsonProperty
    @Nullable MacAddress rival();
}
