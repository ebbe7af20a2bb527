package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/** One value that a change added, replaced or removed. */
@Value.Immutable
@JsonDeserialize(as = ImmutableDifference.class)
public interface Difference {
    /** Such as {@code config.ports[of:1/3].vlans} or {@code tenants.red.endpoints[of:1/4]}. */
    @JsonProperty
    String path();

    /** This is absent if the value was added. */
    @JsonProperty
    @Nullable JsonNode before();

    /** This is absent if the value was removed. */
    @JsonProperty
    @Nullable JsonNode after();
}
