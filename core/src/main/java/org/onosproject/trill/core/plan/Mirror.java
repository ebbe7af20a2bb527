package org.onosproject.trill.core.plan;

import org.immutables.value.Value;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.MirrorSource.Direction;

/** A switch copies the frames of one port, as they are on its link, to another port. */
@Tuple
@Value.Immutable
public interface Mirror {
    /** How many copies a second a switch gives to the controller. */
    int CAPTURE_RATE = 1000;

    /** With the bursts of one port and one endpoint, this fits Open vSwitch's queue of 1,024. */
    int CAPTURE_BURST = 250;

    PortNumber port();

    /** Only the frames of this VLAN are copied. With no VLAN, all are. */
    int vlan();

    /** The port's untagged frames belong to {@link #vlan}. */
    boolean untagged();

    Direction direction();

    /** For a capture, this is {@link PortNumber#CONTROLLER}. */
    PortNumber target();

    default boolean isCapture() {
        return target().equals(PortNumber.CONTROLLER);
    }

    /** Whether it copies the frames that go in or out. */
    default boolean copies(Direction way) {
        return direction() == way || direction() == Direction.BOTH;
    }

    /** Whether it copies the frames whose first tag has this ID. No VLAN stands for no tag too. */
    default boolean copiesVlan(int id) {
        return vlan() == VlanSet.NO_VLAN || vlan() == id || (untagged() && id == VlanSet.NO_VLAN);
    }
}
