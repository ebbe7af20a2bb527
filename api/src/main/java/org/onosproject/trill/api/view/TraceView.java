package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;

/** Where a frame would go, and why. */
@Value.Immutable
@JsonDeserialize(as = ImmutableTraceView.class)
public interface TraceView {
    /** The frame's label. It is absent if the frame is dropped before it gets one. */
    @JsonProperty
    @Nullable Label label();

    /** A step comes after its parent. */
    @JsonProperty
    List<TraceStep> steps();

    /** Where a copy leaves the campus. */
    @JsonProperty
    List<Endpoint> delivered();

    /** The outcome in a sentence. If nothing is delivered, it is the reason. */
    @JsonProperty
    String summary();
}
