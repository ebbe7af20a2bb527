package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableSet;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.StormControl;

/**
 * A port that is up. Whatever its role, it gives its control frames to the controller and reflects
 * echoes, as {@link org.onosproject.trill.core.packet.ControlFrames} describes.
 */
@Value.Immutable
public interface PortPlan extends PlanEntry {
    PortNumber port();

    MacAddress mac();

    /** The adjacent ports whose TRILL Data it accepts. Empty unless it is an end of a trunk. */
    ImmutableSet<MacAddress> neighbours();

    /** The Designated VLAN, as the outer tag of TRILL Data; or no VLAN when that is untagged. */
    int outerVlan();

    /** Stations share its link, so not every frame that arrives is TRILL Data. */
    boolean stations();

    /**
     * The VLANs whose frames to the controller are metered by themselves. All other frames share
     * the port's meters.
     */
    ImmutableSet<Integer> meteredVlans();

    /** The one of {@link #meteredVlans} that untagged frames belong to, or no VLAN. */
    @Value.Default
    default int untaggedVlan() {
        return VlanSet.NO_VLAN;
    }

    /** The limits on the floods of all its VLANs together. */
    @Value.Default
    default StormControl stormControl() {
        return StormControl.none();
    }

    /**
     * Its gates are about to open. Until they do, its native frames are {@link Punt.Reason#EARLY}.
     */
    @Value.Default
    default boolean opening() {
        return false;
    }

    /**
     * It drops every frame. Such a port has an entry only so that its frames are counted, and are
     * not {@link SwitchSettings#earlyFrames early frames}.
     */
    @Value.Default
    default boolean disabled() {
        return false;
    }

    @Override
    default PlanKey key() {
        return PlanKey.port(port());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.port(this);
    }
}
