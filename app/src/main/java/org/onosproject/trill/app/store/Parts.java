package org.onosproject.trill.app.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;

/** Where a value is that is too large for one entry of the storage. */
@Value.Immutable
@JsonDeserialize(as = ImmutableParts.class)
interface Parts {
    /**
     * It begins with the version of the configuration that the value belongs to, and no other value
     * has it.
     */
    @JsonProperty
    String name();

    @JsonProperty
    int bytes();
}
