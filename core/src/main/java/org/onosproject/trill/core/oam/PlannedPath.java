package org.onosproject.trill.core.oam;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import java.util.Set;
import org.immutables.value.Value;
import org.onosproject.net.DeviceId;

/** Where the plan sends a frame, with all equal-cost choices. */
@Value.Immutable
public interface PlannedPath {
    DeviceId origin();

    ImmutableSet<Crossing> hops();

    /** The switches at which the frame ends. */
    ImmutableSet<DeviceId> targets();

    /** Whether the frame must reach every target, and not just one of them. */
    @Value.Default
    default boolean toAll() {
        return false;
    }

    /** The hops that lead to a target. A flood also takes others. */
    default ImmutableSet<Crossing> hopsToTargets() {
        Set<DeviceId> leading = Search.upstream(targets(), hops());
        return hops().stream()
                .filter(hop -> leading.contains(hop.receiver()))
                .collect(toImmutableSet());
    }
}
