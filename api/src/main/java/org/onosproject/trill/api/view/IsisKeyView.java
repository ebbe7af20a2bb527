package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.trill.api.IsisKey;

/** A stored IS-IS key, without its secret. */
@Value.Immutable
@JsonDeserialize(as = ImmutableIsisKeyView.class)
public interface IsisKeyView {
    @JsonProperty
    int id();

    @JsonProperty
    IsisKey.Algorithm algorithm();

    /** The configuration's {@code isisKey} names it. */
    @JsonProperty
    boolean signs();
}
