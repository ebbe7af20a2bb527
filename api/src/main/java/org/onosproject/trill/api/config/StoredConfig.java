package org.onosproject.trill.api.config;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Map;
import org.immutables.value.Value;

/**
 * The configuration document and all tenants as one value. A {@link Catalog} holds the same by
 * object.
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

    /** What tenants have left, as JSON, by port. The store keeps this up to date. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    @Value.Default
    default Map<String, String> vacated() {
        return Map.of();
    }

    /** The ranges of labels that went out of use last, and are therefore not allocated. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    @Value.Default
    default List<String> freedLabels() {
        return List.of();
    }

    static StoredConfig empty() {
        return ImmutableStoredConfig.builder().build();
    }
}
