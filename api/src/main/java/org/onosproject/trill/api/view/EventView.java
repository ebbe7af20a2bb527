package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;

/** An entry of the event log. */
@Value.Immutable
@JsonDeserialize(as = ImmutableEventView.class)
public interface EventView {
    enum Kind {
        RBRIDGE,
        TRUNK,
        DRB,
        FORWARDER,
        INHIBITION,
        CONFLICT,
        MOVE,
        FLAP,
        LIMIT,
        CONFIG,
        LEADER,
        PORT,
        TENANT
    }

    /** Milliseconds since 1970. */
    @JsonProperty
    long time();

    @JsonProperty
    Kind kind();

    @JsonProperty
    String subject();

    @JsonProperty
    String message();
}
