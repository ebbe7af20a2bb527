package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** One limit of the campus, and how much of it is used. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableLimitView.class)
public interface LimitView {
    /** A stable name for scripts, such as {@code endpoints}. */
    @JsonProperty
    String name();

    @JsonProperty
    long used();

    @JsonProperty
    long limit();
}
