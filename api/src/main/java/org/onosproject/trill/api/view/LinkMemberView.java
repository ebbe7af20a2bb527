package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;

/** One of our ports on a link, with what it does there and why. */
@Value.Immutable
@JsonDeserialize(as = ImmutableLinkMemberView.class)
public interface LinkMemberView {
    /** What the port does on its link. */
    enum State {
        /** It passes the native frames of all the VLANs for which it is appointed. */
        FORWARDING,
        /** It is appointed for no VLAN. */
        STANDBY,
        /** It blocks some or all of what it should pass. */
        SHUT,
        /** It carries only TRILL Data. */
        TRUNK,
        /** It has no carrier, or its switch has stopped answering. */
        DOWN
    }

    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    State state();

    /** The VLANs whose native frames it passes now. */
    @JsonProperty
    VlanSet vlans();

    @JsonProperty
    String reason();
}
