package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.config.MirrorSource;

/** A mirror of the configuration, and whether it works. */
@Value.Immutable
@JsonDeserialize(as = ImmutableMirrorView.class)
public interface MirrorView {
    @JsonProperty
    String name();

    /** The mirrored port: by its number if it exists, and otherwise as it is configured. */
    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    @Nullable String portName();

    /** Without it, the mirror copies all the port's frames. */
    @JsonProperty
    @Nullable Integer vlan();

    /** The port that sends the copies, given as {@link #port} is. */
    @JsonProperty
    ConnectPoint to();

    @JsonProperty
    @Nullable String toName();

    @JsonProperty
    MirrorSource.Direction direction();

    /** Whether the switch's plan has the mirror. */
    @JsonProperty
    boolean active();

    /** Why it is not active. */
    @JsonProperty
    @Nullable String cause();
}
