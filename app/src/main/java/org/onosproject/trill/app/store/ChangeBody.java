package org.onosproject.trill.app.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.trill.api.config.CatalogPatch;

/** The objects that one change wrote, and the values that they had before. */
@Value.Immutable
@JsonDeserialize(as = ImmutableChangeBody.class)
public interface ChangeBody {
    @JsonProperty
    CatalogPatch before();

    @JsonProperty
    CatalogPatch after();
}
