package org.onosproject.trill.onos.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/** What we know of the copy of the configuration in ONOS's network configuration, by digest. */
@Value.Immutable
@JsonDeserialize(as = ImmutableMirrorState.class)
public interface MirrorState {
    /** The copy that was last dealt with. Another is an operator's change. */
    @JsonProperty
    @Value.Default
    default String seen() {
        return "";
    }

    /** Copies that a leader began to write. One that lands late is not an operator's change. */
    @JsonProperty
    List<String> writing();

    /** Why the copy that was seen is not in force. */
    @JsonProperty
    @Nullable String refusal();

    /** The version that was in force when it was refused. */
    @JsonProperty
    @Value.Default
    default long refusedAt() {
        return 0;
    }
}
