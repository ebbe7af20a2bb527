package org.onosproject.trill.api.config;

import com.google.common.collect.ImmutableMap;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import org.immutables.value.Value;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;

/** The settings of one port. */
@Value.Immutable(singleton = true)
public abstract class PortConfig {
    public static PortConfig defaults() {
        return ImmutablePortConfig.of();
    }

    /** What a port may carry. */
    public enum Mode {
        /**
         * The port carries TRILL Data if a direct cable joins it to another of our switches.
         * Otherwise it serves stations.
         */
        AUTO,
        /** Stations only. */
        ACCESS,
        /** TRILL Data only. */
        TRUNK,
        /** TRILL Data only, to a single neighbour, with point-to-point Hellos and no DRB. */
        P2P,
        /**
         * The port serves stations and carries real TRILL Data on the same LAN. The stations must
         * be trusted not to forge TRILL Data.
         */
        HYBRID
    }

    @Value.Default
    public Mode mode() {
        return Mode.AUTO;
    }

    /** The enabled VLANs. */
    @Value.Default
    public VlanSet vlans() {
        return VlanSet.of(1);
    }

    /** The VLAN whose frames have no tag on the link, or {@link VlanSet#NO_VLAN}. */
    @Value.Default
    public int untagged() {
        return vlans().contains(1) ? 1 : VlanSet.NO_VLAN;
    }

    /** The Designated VLAN that the port asks for when it is DRB. */
    @Value.Default
    public int designatedVlan() {
        return Math.max(VlanSet.MIN, vlans().first());
    }

    @Value.Default
    public int drbPriority() {
        return 64;
    }

    /** The fine-grained label of each C-VLAN that has one. The others stay plain VLANs. */
    public abstract ImmutableMap<Integer, Label> labels();

    /**
     * Maps a frame's priority to the priority of its label's first tag. A priority that is not
     * listed stays the same.
     */
    public abstract ImmutableMap<Integer, Integer> priorityMap();

    /**
     * The cost that a trunk on this port adds to a path. If the trunk's two ends differ, the larger
     * cost applies.
     */
    @Value.Default
    public int cost() {
        return 1;
    }

    /** The link has a multicast router, whether or not one is heard. */
    @Value.Default
    public boolean multicastRouter() {
        return false;
    }

    /** If this is absent, the campus's setting applies. */
    public abstract Optional<Duration> rootChangeInhibition();

    /** If this is absent, the campus's setting applies. */
    public abstract OptionalInt maxStations();

    public Label label(int vlan) {
        Label fine = labels().get(vlan);
        return fine != null ? fine : Label.vlan(vlan);
    }
}
