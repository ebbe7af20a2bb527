package org.onosproject.trill.app.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Map;
import org.immutables.value.Value;

/**
 * The end of the event log. It is replaced whole, so events are stored in one write with the note
 * that they have been.
 */
@Value.Immutable
@JsonDeserialize(as = ImmutableEventHead.class)
public interface EventHead {
    /** The position of the last event. */
    @JsonProperty
    @Value.Default
    default long position() {
        return 0;
    }

    /** The changes up to this version have their events. */
    @JsonProperty
    @Value.Default
    default long version() {
        return 0;
    }

    /** The problems that have been logged as raised, and not yet as cleared. */
    @JsonProperty
    List<String> problems();

    /**
     * The last batch of each of the latest writers, by which a writer learns whether a write
     * without an answer was stored.
     */
    @JsonProperty
    List<String> batches();

    /** How many chunks each section has ever had, by its name. */
    @JsonProperty
    Map<String, Long> chunks();

    /** The events that are in no chunk yet, oldest first. */
    @JsonProperty
    List<LoggedEvent> recent();
}
