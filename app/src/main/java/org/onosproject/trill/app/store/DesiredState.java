package org.onosproject.trill.app.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.trill.api.config.StoredConfig;

/** What operators have asked for. */
@Value.Immutable
@JsonDeserialize(as = ImmutableDesiredState.class)
public interface DesiredState {
    @JsonProperty
    @Value.Default
    default StoredConfig config() {
        return StoredConfig.empty();
    }

    /** The switches are to hold none of our rules. */
    @JsonProperty
    @Value.Default
    default boolean rulesRemoved() {
        return false;
    }
}
