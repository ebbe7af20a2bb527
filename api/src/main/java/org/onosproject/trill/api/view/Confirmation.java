package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.onosproject.net.DeviceId;

/** Whether a version of the configuration is in force in the switches. */
@Value.Immutable
@JsonDeserialize(as = ImmutableConfirmation.class)
public interface Confirmation {
    /** The campus has converged on that version, or on a later one. */
    @JsonProperty
    boolean confirmed();

    /** The switches that are not known to hold their plan. */
    @JsonProperty
    List<DeviceId> unconfirmed();

    /** What else the campus waits for, with one sentence for each item. */
    @JsonProperty
    List<String> waitingFor();
}
