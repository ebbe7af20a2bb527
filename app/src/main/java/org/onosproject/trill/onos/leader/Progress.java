package org.onosproject.trill.onos.leader;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.trill.api.view.Confirmation;

/** How far the campus has come with the version of the configuration that the leader has. */
@Value.Immutable
@JsonDeserialize(as = ImmutableProgress.class)
public interface Progress {
    @JsonProperty
    long version();

    @JsonProperty
    Confirmation confirmation();
}
