package org.onosproject.trill.api.config;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Map;
import org.immutables.value.Value;

/**
 * The configuration document and the tenants. They are stored as one value, so that each is always
 * checked against the other.
 */
@Value.Immutable
@JsonDeserialize(as = ImmutableStoredConfig.class)
public interface StoredConfig {
    /**
     * The store raises the version with each change. Version 0 means that the campus was never
     * configured.
     */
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
