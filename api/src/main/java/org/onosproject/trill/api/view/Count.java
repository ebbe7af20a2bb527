package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** The frames that have gone one way, and how fast they went between the last two polls. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableCount.class)
public interface Count {
    @JsonProperty
    long frames();

    @JsonProperty
    long bytes();

    /** In frames a second. */
    @JsonProperty
    double frameRate();

    /** In bytes a second. */
    @JsonProperty
    double byteRate();
}
