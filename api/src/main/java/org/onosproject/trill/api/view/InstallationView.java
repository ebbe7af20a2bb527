package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Map;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;

/** How far one switch is from its plan. */
@Value.Immutable
@JsonDeserialize(as = ImmutableInstallationView.class)
public interface InstallationView {
    @JsonProperty
    DeviceId device();

    /** The ONOS node that is its master. Absent while it is not connected. */
    @JsonProperty
    @Nullable String master();

    /** Flow rules that the plan asks for. */
    @JsonProperty
    int rules();

    @JsonProperty
    int groups();

    @JsonProperty
    int meters();

    /** Additions and removals that the switch has yet to acknowledge. */
    @JsonProperty
    int pending();

    /** Rules that the switch has refused. They are tried again. */
    @JsonProperty
    int failed();

    /**
     * Rules that this leader has added, changed or removed. Rules that the switch already held do
     * not count.
     */
    @JsonProperty
    long written();

    /** Frames that a P4 switch has dropped, by reason, as of ONOS's last poll of it. */
    @JsonProperty
    Map<String, Long> drops();
}
