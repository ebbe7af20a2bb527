package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Map;
import org.immutables.value.Value;

/** How long something has taken, each time that it happened under this leader. */
@Value.Immutable
@JsonDeserialize(as = ImmutableHistogram.class)
public interface Histogram {
    /** For each bound in milliseconds, in rising order, how many times were no longer. */
    @JsonProperty
    Map<Long, Long> buckets();

    @JsonProperty
    long count();

    /** The sum of all the times. */
    @JsonProperty
    long millis();

    static Histogram empty() {
        return ImmutableHistogram.builder().count(0).millis(0).build();
    }
}
