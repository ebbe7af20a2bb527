package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;

/** One port of a link aggregation. */
@Value.Immutable
@JsonDeserialize(as = ImmutableLagMemberView.class)
public interface LagMemberView {
    /** What the member carries. */
    enum State {
        /** Frames in both directions. */
        DISTRIBUTING,
        /** It takes frames from the bond, but the campus sends unicast by other members. */
        COLLECTING,
        /** Nothing, for the reason given. */
        STANDBY,
        /** Nothing: it has no carrier. */
        DOWN
    }

    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    State state();

    /** Why it is not distributing. */
    @JsonProperty
    @Nullable String reason();

    /** It is the designated forwarder, which sends the floods of switches that have no member. */
    @JsonProperty
    boolean designated();

    /** The number that the LACP partner gives its end of the cable. */
    @JsonProperty
    @Nullable Integer partnerPort();
}
