package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableMap;
import org.immutables.value.Value;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Tuple;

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

    @Override
    default PlanKey key() {
        return PlanKey.ingress(port(), vlan());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.ingress(this);
    }
}
