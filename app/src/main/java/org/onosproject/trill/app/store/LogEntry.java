package org.onosproject.trill.app.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Map;
import java.util.Set;
import org.immutables.value.Value;

/** One atomic step of the {@link RecordLog}. */
@Value.Immutable
@JsonDeserialize(as = ImmutableLogEntry.class)
interface LogEntry {
    /** Random, and the same throughout a term. */
    @JsonProperty
    String writer();

    /** Entries before this one no longer count. */
    @JsonProperty
    long floor();

    @JsonProperty
    Map<String, String> put();

    @JsonProperty
    Set<String> erased();
}
