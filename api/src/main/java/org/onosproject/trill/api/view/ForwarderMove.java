package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;

/** VLANs of a link that would get another forwarder. */
@Value.Immutable
@JsonDeserialize(as = ImmutableForwarderMove.class)
@SuppressWarnings("immutables:from") // No caller needs the builder method of that name.
public interface ForwarderMove {
    @JsonProperty
    String link();

    @JsonProperty
    VlanSet vlans();

    /** The present forwarder. It is absent if none of our ports forwards the VLANs. */
    @JsonProperty
    @Nullable ConnectPoint from();

    /** The new forwarder. It is absent if none of our ports would forward the VLANs. */
    @JsonProperty
    @Nullable ConnectPoint to();
}
