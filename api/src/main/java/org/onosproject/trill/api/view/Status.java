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

    /** Why the campus has not converged, with one sentence for each reason. */
    @JsonProperty
    List<String> waitingFor();

    /** The faults that an operator has to repair. */
    @JsonProperty
    List<Problem> problems();

    /** The ONOS node that leads the campus. */
    @JsonProperty
    @Nullable String leader();

    /** The version of the application on the leader, such as 1.1.0. */
    @JsonProperty
    @Value.Default
    default @Nullable String release() {
        return null;
    }

    @JsonProperty
    int rbridges();

    @JsonProperty
    int trunks();

    @JsonProperty
    int labels();

    @JsonProperty
    int stations();

    /**
     * The total time for which at least one switch has been behind the plan, since this leader took
     * over.
     */
    @JsonProperty
    @Value.Default
    default long installingMillis() {
        return 0;
    }

    /** Counts the frames that the controller has handled or dropped, by outcome. */
    @JsonProperty
    Map<String, Long> counters();
}
