package org.onosproject.trill.core.link.model;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.SystemId;

/** A port of an RBridge that we do not control, as its Hellos describe it. */
@Value.Immutable
@JsonDeserialize(as = ImmutableExternalNeighbor.class)
public interface ExternalNeighbor {
    Candidate candidate();

    @Nullable Nickname nickname();

    /** In seconds. */
    int holdingTime();

    int designatedVlan();

    /** All of them, until it says otherwise. */
    VlanSet enabledVlans();

    /** It hears the port that hears it. */
    boolean twoWay();

    /** It has seen the LAN map one VLAN into another. */
    boolean seesMapping();

    /** It takes claims from a list in one Hello, and needs no Hello on each VLAN (RFC 8139). */
    boolean helloReduction();

    default SystemId systemId() {
        return SystemId.of(candidate().system());
    }
}
