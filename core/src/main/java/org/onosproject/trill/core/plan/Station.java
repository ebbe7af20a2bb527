package org.onosproject.trill.core.plan;

import java.util.Optional;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;

/** A known unicast address, in a label that the switch serves. */
@Tuple
@Value.Immutable
public interface Station extends PlanEntry {
    Label label();

    MacAddress mac();

    /** The RBridge that egresses frames to it. */
    Nickname rbridge();

    /**
     * Present when that is this switch. The station's own frames on that port then need no copy for
     * learning, and are counted so that it does not age.
     */
    Optional<EgressPort> egressPort();

    @Override
    default PlanKey key() {
        return PlanKey.station(label(), mac());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.station(this);
    }
}
