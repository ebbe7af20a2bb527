package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.config.StormControl;

/**
 * The ingress side of a gate: native frames of one C-VLAN on one port enter a label. A frame from
 * an unknown source is forwarded, and copied to the controller.
 */
@Tuple
@Value.Immutable
public interface Ingress extends PlanEntry {
    PortNumber port();

    int vlan();

    /** Untagged and priority-tagged frames belong to this VLAN too. */
    boolean untagged();

    Label label();

    /** The priority of a fine-grained label's first tag, by the frame's own, where they differ. */
    ImmutableMap<Integer, Integer> priorityMap();

    /** False while an inhibited forwarder still learns: the copy is made, and nothing else. */
    boolean forwards();

    /** The only source addresses that enter. If there are none, any address does. */
    @Value.Default
    @Value.Parameter(false)
    default ImmutableSet<MacAddress> sources() {
        return ImmutableSet.of();
    }

    /** The limits on this endpoint's floods. They apply before those of its port. */
    @Value.Default
    @Value.Parameter(false)
    default StormControl stormControl() {
        return StormControl.none();
    }

    /**
     * ARP and ND suppression (RFC 8302). While the switch has a {@link PacketOut#lease lease}, it
     * punts this gate's requests as {@link Punt.Reason#ADDRESS_REQUEST} in place of flooding them.
     * With or without one, it copies all other ARP and all neighbour advertisements for learning.
     */
    @Value.Default
    @Value.Parameter(false)
    default boolean suppresses() {
        return false;
    }

    @Override
    default PlanKey key() {
        return PlanKey.ingress(port(), vlan());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.ingress(this);
    }
}
