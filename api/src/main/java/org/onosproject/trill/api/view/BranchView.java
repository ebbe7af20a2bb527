package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;

/** One edge of a distribution tree. */
@Value.Immutable
@JsonDeserialize(as = ImmutableBranchView.class)
public interface BranchView {
    @JsonProperty
    ConnectPoint parent();

    @JsonProperty
    ConnectPoint child();
}
