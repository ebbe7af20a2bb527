package org.onosproject.trill.app.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.onosproject.trill.api.config.StoredConfig;

/**
 * All that operators had asked for at one version. Format 1 kept nothing but this, without the last
 * two keys.
 */
@Value.Immutable
@JsonDeserialize(as = ImmutableConfigSnapshot.class)
interface ConfigSnapshot {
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

    @JsonProperty
    @Value.Default
    default long documentVersion() {
        return config().version();
    }

    @JsonProperty
    List<UnconfirmedChange> unconfirmed();
}
