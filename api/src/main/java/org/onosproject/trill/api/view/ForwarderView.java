package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;

/** The Appointed Forwarder for some VLANs of a link, and whether it passes their native frames. */
@Value.Immutable
@JsonDeserialize(as = ImmutableForwarderView.class)
public interface ForwarderView {
    /** Whether the forwarder passes native frames, and if not, why. */
    enum State {
        FORWARDING,
        /** An inhibition timer is running. */
        INHIBITED,
        /** Another port has not yet confirmed that it blocks the VLANs. */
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

    /** Why the forwarder blocks the VLANs. */
    @JsonProperty
    @Nullable String reason();
}
