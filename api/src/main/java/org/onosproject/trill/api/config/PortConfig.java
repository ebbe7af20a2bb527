package org.onosproject.trill.api.config;

import com.google.common.collect.ImmutableMap;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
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
        HYBRID,
        /** Nothing. */
        DISABLED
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

    /** Foreign Hellos, LSPs and BPDUs count as the drafts say, although tenants use the port. */
    @Value.Default
    public boolean trusted() {
        return false;
    }

    /** Whether TRILL Data crosses between this port and RBridges that we do not control. */
    @Value.Default
    public boolean peering() {
        return false;
    }

    /** Whether the port is shut while its own frames come back to it. */
    @Value.Default
    public boolean loopGuard() {
        return true;
    }

    /** The port leads to one host or one bond, so it does not wait for the drafts' timers. */
    @Value.Default
    public boolean edge() {
        return false;
    }

    /** The static link aggregation that the port belongs to. */
    @Value.Default
    public @Nullable String lag() {
        return null;
    }

    /** Whether the port speaks LACP, and aggregates with the ports that have the same partner. */
    @Value.Default
    public boolean lacp() {
        return true;
    }

    /** The limits on all the port's VLANs together. */
    @Value.Default
    public StormControl stormControl() {
        return StormControl.none();
    }

    /** The tenants' endpoints, by VLAN. Only an effective configuration has any. */
    @Value.Default
    public ImmutableMap<Integer, EndpointConfig> endpoints() {
        return ImmutableMap.of();
    }

    /**
     * Overrides the mode's answer to {@link #mayBeTrunk}. It is false for a tenant's port whose own
     * settings name no mode, and true for a port that only {@code portDefaults} disables.
     */
    @Value.Default
    public @Nullable Boolean trunking() {
        return null;
    }

    /** Whether a direct cable to another of our switches becomes a trunk. */
    public boolean mayBeTrunk() {
        if (lag() != null) {
            return false;
        }
        Boolean override = trunking();
        return override != null ? override : mode() != Mode.ACCESS && mode() != Mode.DISABLED;
    }

    /** The settings of a VLAN's endpoint, which are the defaults if no tenant has the VLAN. */
    public EndpointConfig endpoint(int vlan) {
        EndpointConfig own = endpoints().get(vlan);
        return own != null ? own : EndpointConfig.defaults();
    }

    public Label label(int vlan) {
        Label fine = labels().get(vlan);
        return fine != null ? fine : Label.vlan(vlan);
    }
}
