package org.onosproject.trill.app.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.view.EventView;

/** An event, with its place in the log. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableLoggedEvent.class)
public interface LoggedEvent {
    /**
     * Rises from event to event. Until the event is stored, it only orders the events of its node.
     */
    @JsonProperty
    long position();

    /** The version of the configuration under which it happened. */
    @JsonProperty
    long version();

    @JsonProperty
    EventSection section();

    @JsonProperty
    EventView event();
}
