package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Label;

/** What the frames of a ping did. */
@Value.Immutable
@JsonDeserialize(as = ImmutablePingView.class)
public interface PingView {
    /** Whether each frame arrived once, by a path of the plan. */
    @JsonProperty
    boolean ok();

    @JsonProperty
    String summary();

    /** It is absent for a ping between switches. */
    @JsonProperty
    @Nullable Label label();

    @JsonProperty
    int size();

    @JsonProperty
    int sent();

    @JsonProperty
    int answered();

    @JsonProperty
    List<PingPath> paths();

    @JsonProperty
    List<Deviation> differences();

    /** The trunks of the plan, with all equal-cost choices. */
    @JsonProperty
    List<HopView> planned();
}
