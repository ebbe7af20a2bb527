package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;

/** Who forwards some VLANs of a link, and whether its gate is open. */
@Value.Immutable
@JsonDeserialize(as = ImmutableForwarderView.class)
public interface ForwarderView {
    /** The state of the gate. */
    enum State {
        FORWARDING,
        /** A timer is running. */
        INHIBITED,
        /** Another gate is not yet known to be shut. */
        WAITING,
        /** The label is in conflict with a single-tag RBridge. */
        CONFLICT,
        /** A foreign RBridge is appointed. */
        FOREIGN,
        /** None of our ports is appointed. */
        UNSERVED
    }

    /** The timers of section 3 of the Appointed Forwarders draft. */
    enum Timer {
        DRB,
        ROOT_CHANGE,
        VLAN
    }

    @JsonProperty
    VlanSet vlans();

    @JsonProperty
    State state();

    @JsonProperty
    @Nullable ConnectPoint port();

    @JsonProperty
    @Nullable Nickname nickname();

    /** The timer that will expire last. */
    @JsonProperty
    @Nullable Timer timer();

    @JsonProperty
    @Nullable Double secondsLeft();

    /** Why the gate is shut. */
    @JsonProperty
    @Nullable String reason();
}
