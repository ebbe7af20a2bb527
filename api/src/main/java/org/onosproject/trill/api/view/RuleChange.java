package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.net.DeviceId;

/** The flow rules that one switch would gain and lose. A rule that changes counts as both. */
@Value.Immutable
@JsonDeserialize(as = ImmutableRuleChange.class)
public interface RuleChange {
    @JsonProperty
    DeviceId device();

    @JsonProperty
    int added();

    @JsonProperty
    int removed();
}
