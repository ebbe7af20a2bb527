package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Map;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/** Whether the campus has reached its plan, and what stands in the way. */
@Value.Immutable
@JsonDeserialize(as = ImmutableStatus.class)
public interface Status {
    /**
     * Every switch holds its plan, no new port is still listening, and no handover is under way.
     */
    @JsonProperty
    boolean converged();

    /** Why it has not converged, a sentence each. */
    @JsonProperty
    List<String> waitingFor();

    /** What needs an operator. */
    @JsonProperty
    List<Problem> problems();

    /** The node that decides. */
    @JsonProperty
    @Nullable String leader();

    @JsonProperty
    int rbridges();

    @JsonProperty
    int trunks();

    @JsonProperty
    int labels();

    @JsonProperty
    int stations();

    /** For how long, in all, a switch has been behind the plan since this leader took over. */
    @JsonProperty
    @Value.Default
    default long installingMillis() {
        return 0;
    }

    /** Frames that the controller has handled or dropped, by what became of them. */
    @JsonProperty
    Map<String, Long> counters();
}
