package org.onosproject.trill.api.config;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Map;
import org.immutables.value.Value;

/**
 * All that operators have asked for, stored as one value, so that the configuration and the tenants
 * are always checked against each other.
 */
@Value.Immutable
@JsonDeserialize(as = ImmutableStoredConfig.class)
public interface StoredConfig {
    /** Rises with each change. The store sets it; 0 is a campus that was never configured. */
    @JsonProperty
    @Value.Default
    default long version() {
        return 0;
    }

    /** The configuration document, as JSON. */
    @JsonProperty
    @Value.Default
    default String document() {
        return "{}";
    }

    /** Each tenant as JSON, by name. */
    @JsonProperty
    Map<String, String> tenants();

    static StoredConfig empty() {
        return ImmutableStoredConfig.builder().build();
    }
}
