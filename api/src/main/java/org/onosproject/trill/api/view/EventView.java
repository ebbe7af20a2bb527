package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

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
        TENANT,
        PROBLEM,
        CAPTURE,
        ISIS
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

    /**
     * A number that rises from event to event, and is the same on every node. Every event of the
     * log has one.
     */
    @JsonProperty
    @Value.Default
    default @Nullable String id() {
        return null;
    }

    /**
     * What the event concerns: {@code campus}, or a type and a name, as in {@code tenant:red}.
     * Every event of the log has one.
     */
    @JsonProperty
    @Value.Default
    default @Nullable String object() {
        return null;
    }

    /** A stable word for what happened, such as {@code added}. Every event of the log has one. */
    @JsonProperty
    @Value.Default
    default @Nullable String action() {
        return null;
    }

    /** Who did it, as the history names an author. It is absent if the campus acted by itself. */
    @JsonProperty
    @Value.Default
    default @Nullable String login() {
        return null;
    }

    /** The version of the configuration that the change made, if the event is of a change. */
    @JsonProperty
    @Value.Default
    default @Nullable Long version() {
        return null;
    }
}
