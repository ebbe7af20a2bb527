package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;

/** A fault that the campus cannot repair by itself. */
@Value.Immutable
@JsonDeserialize(as = ImmutableProblem.class)
public interface Problem {
    /** A stable name for scripts, such as {@code adapter-mismatch}. */
    @JsonProperty
    String code();

    /** The switch, port, label or key concerned. */
    @JsonProperty
    String subject();

    /** The cause and the remedy. */
    @JsonProperty
    String message();
}
