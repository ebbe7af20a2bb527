package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Nickname;

/** One of our switches. */
@Value.Immutable
@JsonDeserialize(as = ImmutableRBridgeView.class)
public interface RBridgeView {
    /** What the controller can do with the switch. */
    enum State {
        /** Connected, and has confirmed a plan. */
        UP,
        /** Connected, and the controller is installing its plan. */
        SYNCING,
        /** Not connected. It may still be forwarding. */
        LOST,
        /** Not connected, and its neighbours have shut their trunks to it. */
        FENCED
    }

    @JsonProperty
    DeviceId device();

    @JsonProperty
    Nickname nickname();

    @JsonProperty
    String systemId();

    @JsonProperty
    State state();

    @JsonProperty
    boolean drained();

    @JsonProperty
    boolean singleTag();

    @JsonProperty
    int treeRootPriority();

    @JsonProperty
    int trunks();

    @JsonProperty
    int labels();

    /**
     * The Ethertypes, as in {@code 0x0800}, that test frames have shown the switch to encapsulate.
     * On an OpenFlow switch, its stations' other frames take the slow path.
     */
    @JsonProperty
    @Value.Default
    default List<String> ethertypes() {
        return List.of();
    }

    /** The name that the configuration gives it. */
    @JsonProperty
    @Value.Default
    default @Nullable String name() {
        return null;
    }
}
