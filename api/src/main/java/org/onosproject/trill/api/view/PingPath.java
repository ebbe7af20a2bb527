package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;

/** One way that the frames of a ping took. If they were lost, it ends where they were last seen. */
@Value.Immutable
@JsonDeserialize(as = ImmutablePingPath.class)
public interface PingPath {
    @JsonProperty
    DeviceId origin();

    @JsonProperty
    List<HopView> hops();

    @JsonProperty
    int sent();

    @JsonProperty
    int answered();

    /** The shortest time from the leader, along the path and back to the leader. */
    @JsonProperty
    @Nullable Long millis();
}
