package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableSet;
import java.util.Optional;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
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

    /**
     * The {@link Aggregation} that the station is behind. It then has no egress port of its own,
     * and {@link #rbridge} is just one of the aggregation's. A switch spreads flows over all of
     * them.
     */
    @Value.Default
    @Value.Parameter(false)
    default @Nullable Long lag() {
        return null;
    }

    /**
     * That aggregation's ports on this switch. The station's frames on them need no copy for
     * learning, and are counted.
     */
    @Value.Default
    @Value.Parameter(false)
    default ImmutableSet<PortNumber> members() {
        return ImmutableSet.of();
    }

    /**
     * Whether {@link #rbridge} is foreign. The station's frames from that RBridge then need no copy
     * for learning, and are counted so that it does not age.
     */
    @Value.Default
    @Value.Parameter(false)
    default boolean foreign() {
        return false;
    }

    /**
     * Whether the address only stands here so that a {@link StationDemand} copies no more frames
     * for it. They are flooded, and {@link #rbridge} means nothing.
     */
    @Value.Default
    @Value.Parameter(false)
    default boolean flooded() {
        return false;
    }

    @Override
    default PlanKey key() {
        return PlanKey.station(label(), mac());
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.station(this);
    }
}
