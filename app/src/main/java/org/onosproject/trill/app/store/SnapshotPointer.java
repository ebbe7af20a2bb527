package org.onosproject.trill.app.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/** Names the latest snapshot, from which the changes in the log go on. */
@Value.Immutable
@JsonDeserialize(as = ImmutableSnapshotPointer.class)
interface SnapshotPointer {
    @JsonProperty
    long version();

    /** A campus that began in this format has none at first. */
    @JsonProperty
    @Nullable Parts parts();
}
