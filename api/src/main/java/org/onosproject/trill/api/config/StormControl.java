package org.onosproject.trill.api.config;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Optional;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/** Limits on the frames that a port or an endpoint may have flooded, in frames a second. */
@Value.Immutable(singleton = true)
@JsonDeserialize(as = ImmutableStormControl.class)
public interface StormControl {
    /** The kinds of frame that are flooded. */
    enum Traffic {
        BROADCAST,
        /** Frames to any group address other than the broadcast address. */
        MULTICAST,
        UNKNOWN_UNICAST
    }

    static StormControl none() {
        return ImmutableStormControl.of();
    }

    @JsonProperty
    @Nullable Integer broadcast();

    @JsonProperty
    @Nullable Integer multicast();

    @JsonProperty
    @Nullable Integer unknownUnicast();

    /** The limit is absent if there is none. A limit of 0 drops every such frame. */
    default Optional<Integer> limit(Traffic traffic) {
        return Optional.ofNullable(
                traffic == Traffic.BROADCAST
                        ? broadcast()
                        : traffic == Traffic.MULTICAST ? multicast() : unknownUnicast());
    }

    /** How many frames may exceed a limit at once: a tenth of a second's worth, and at least 10. */
    static int burst(int framesPerSecond) {
        return Math.max(10, framesPerSecond / 10);
    }
}
