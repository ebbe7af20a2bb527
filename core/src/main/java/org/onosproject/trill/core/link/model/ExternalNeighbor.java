package org.onosproject.trill.core.link.model;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.SystemId;

/** A port of an RBridge that we do not control, as its Hellos describe it. */
@Value.Immutable
@JsonDeserialize(as = ImmutableExternalNeighbor.class)
public interface ExternalNeighbor {
    Candidate candidate();

    @Nullable Nickname nickname();

    /** The Holding Time, in seconds. */
    int holdingTime();

    int designatedVlan();

    /** The VLANs enabled on it. All are assumed until a Hello lists them. */
    VlanSet enabledVlans();

    /** Whether its Hellos list our port. */
    boolean twoWay();

    /** Whether it has seen the LAN map one VLAN into another. */
    boolean seesMapping();

    /**
     * Whether it reads our claims from a list in one Hello, and so needs no Hello on each VLAN (RFC
     * 8139).
     */
    boolean helloReduction();

    /** Whether its Hellos arrive on the Designated VLAN. Only then do ours list it. */
    @Value.Default
    default boolean onDesignatedVlan() {
        return true;
    }

    /**
     * The LAN ID in its Hellos, as seven octets. On a point-to-point link, its extended circuit ID.
     */
    @Value.Default
    default long circuitId() {
        return 0;
    }

    /** As DRB, it originates no LSP for the link. */
    @Value.Default
    default boolean bypassesPseudonode() {
        return true;
    }

    /** Whether it floods the extended level 1 scope. */
    @Value.Default
    default boolean extendedFlooding() {
        return false;
    }

    /** Absent if its Hellos do not show it. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @Nullable Profile profile();

    /** With another profile it computes other trees, and tags labels in another way. */
    default boolean contradicts(Profile ours) {
        return profile() != null && profile() != ours;
    }

    default MacAddress mac() {
        return candidate().mac();
    }

    default SystemId systemId() {
        return SystemId.of(candidate().system());
    }
}
