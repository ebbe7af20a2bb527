package org.onosproject.trill.app.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.trill.api.config.CatalogPatch;
import org.onosproject.trill.api.view.ChangeView;

/** A change that undoes itself unless it is confirmed. It may outlast its entry in the history. */
@Value.Immutable
@JsonDeserialize(as = ImmutableUnconfirmedChange.class)
public interface UnconfirmedChange {
    @JsonProperty
    ChangeView change();

    @JsonProperty
    CatalogPatch before();
}
