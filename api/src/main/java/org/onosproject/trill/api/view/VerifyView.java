package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.onosproject.trill.api.Label;

/** What floods did on a label's distribution tree. */
@Value.Immutable
@JsonDeserialize(as = ImmutableVerifyView.class)
public interface VerifyView {
    /** Whether a flood was sent, and each reached every other endpoint once. */
    @JsonProperty
    boolean ok();

    @JsonProperty
    String summary();

    @JsonProperty
    Label label();

    @JsonProperty
    int size();

    @JsonProperty
    List<FloodView> floods();

    @JsonProperty
    List<Deviation> differences();
}
