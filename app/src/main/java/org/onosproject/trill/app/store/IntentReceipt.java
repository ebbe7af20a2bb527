package org.onosproject.trill.app.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;

/** Which intents of one key have been acted on, and what became of the latest. */
@Value.Immutable
@JsonDeserialize(as = ImmutableIntentReceipt.class)
public interface IntentReceipt {
    /** What became of an intent. */
    enum Outcome {
        STORING,
        STORED,
        REFUSED,
        WITHDRAWN
    }

    /** The IDs of the intents. The latest comes first. */
    @JsonProperty
    List<Long> intents();

    @JsonProperty
    Outcome outcome();

    /** When the latest was submitted or withdrawn, in milliseconds since 1970. */
    @JsonProperty
    long time();

    /**
     * The version of the configuration that holds the outcome. It is 0 for a withdrawal that
     * removed nothing.
     */
    @JsonProperty
    long version();

    default boolean says(long intent, Outcome wanted) {
        return intents().indexOf(intent) == 0 && outcome() == wanted;
    }
}
