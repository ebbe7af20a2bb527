package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/** A change or an event, with its place in the stream of both. */
@Value.Immutable
@JsonDeserialize(as = ImmutableStreamItem.class)
public interface StreamItem {
    /**
     * The stream resumes after this, on any node. It begins with a version of the configuration.
     */
    @JsonProperty
    String id();

    @JsonProperty
    @Nullable ChangeView change();

    @JsonProperty
    @Nullable EventView event();
}
