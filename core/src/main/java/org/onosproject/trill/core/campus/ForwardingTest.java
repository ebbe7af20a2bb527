package org.onosproject.trill.core.campus;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.core.packet.Probe;
import org.onosproject.trill.core.plan.SwitchSettings;

/** One frame that is sent again and again, and where it must reach the controller. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableForwardingTest.class)
interface ForwardingTest {
    Probe.Kind kind();

    DeviceId sender();

    /** The Ethertype for an encapsulation test, the sending port on a trunk, and otherwise 0. */
    long subject();

    DeviceId receiver();

    default boolean crossesTrunk() {
        return !sender().equals(receiver());
    }

    /** Whether its frame is encapsulated when it reaches the controller. */
    default boolean endsEncapsulated() {
        return kind() != Probe.Kind.DECAPSULATION && kind() != Probe.Kind.MTU;
    }

    /** Whether it asks for a feature of the datapath that the rules can do without. */
    @JsonIgnore
    default boolean isOptional() {
        return kind() == Probe.Kind.RELABELLING
                || (kind() == Probe.Kind.ENCAPSULATION
                        && !SwitchSettings.BASIC_ETHERTYPES.contains((int) subject()));
    }
}
