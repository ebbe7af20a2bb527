package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;

/** One thing that one switch does with one copy of a traced frame. */
@Value.Immutable
@JsonDeserialize(as = ImmutableTraceStep.class)
public interface TraceStep {
    /** What the switch does. */
    enum Action {
        /** Takes the native frame in. */
        INGRESS,
        /** Sends TRILL Data over a trunk. */
        FORWARD,
        /** Sends a native frame onto a link. */
        EGRESS,
        /** Hands the frame to the controller's slow path. */
        PUNT,
        DROP
    }

    /** The index of the step that brought the copy here. Absent in the first. */
    @JsonProperty
    @Nullable Integer parent();

    @JsonProperty
    Action action();

    @JsonProperty
    DeviceId device();

    /** Where the frame comes in (INGRESS) or goes out (FORWARD, EGRESS). */
    @JsonProperty
    @Nullable ConnectPoint port();

    /** The far end of the trunk (FORWARD). */
    @JsonProperty
    @Nullable ConnectPoint peer();

    /** It is one of several equal-cost next hops, of which each flow takes one. */
    @JsonProperty
    @Value.Default
    default boolean alternative() {
        return false;
    }

    /** The frame's tags or TRILL header on that port, such as "VLAN 10, untagged". */
    @JsonProperty
    @Nullable String header();

    /** Why, such as "inhibited: root change, 12 s left". A DROP always has one. */
    @JsonProperty
    @Nullable String reason();

    /** The name of {@link #port} on its switch. */
    @JsonProperty
    @Value.Default
    default @Nullable String portName() {
        return null;
    }

    /** The name of {@link #peer} on its switch. */
    @JsonProperty
    @Value.Default
    default @Nullable String peerName() {
        return null;
    }
}
