package org.onosproject.trill.core.link.guard;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Tuple;

/** The finding that one VLAN of a port leads to a LAN which another port has in another label. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableMismatch.class)
public interface Mismatch {
    /** The VLAN that stays shut. No VLAN stands for the default VLANs of an unconfigured port. */
    int vlan();

    /** The port whose label the LAN keeps. */
    ConnectPoint owner();

    /** The LAN's VLAN on that port, or no VLAN if {@link #vlan} is none. */
    int ownerVlan();

    /**
     * The two ports were serving separate LANs until something joined them, such as a wrong cable.
     * The mismatch then ends when they part again.
     */
    boolean provisional();
}
