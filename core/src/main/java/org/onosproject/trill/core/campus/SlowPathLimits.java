package org.onosproject.trill.core.campus;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.TokenBucket;

/**
 * The rate limits of the slow path. Each tenant's endpoint has a budget of its own, and a port's
 * other frames share one. Storm control applies here too, because these frames miss the switch's.
 */
final class SlowPathLimits {
    /** The copies that the frames of one budget may cost in a second. */
    static final int COPIES_PER_SECOND = 1000;

    private final Context context;
    private final Map<Port, Buckets> buckets = new WeakHashMap<>();

    SlowPathLimits(Context context) {
        this.context = context;
    }

    TokenBucket budget(Port port, int vlan) {
        return of(port).budgets
                .computeIfAbsent(
                        Port.limitScope(port.config(), vlan),
                        key -> new TokenBucket(COPIES_PER_SECOND, COPIES_PER_SECOND));
    }

    /** Charges a flooded frame to storm control. If a limit drops it, returns that drop. */
    Optional<Drops> storm(Port port, int vlan, StormControl.Traffic traffic) {
        for (int scope : List.of(vlan, VlanSet.NO_VLAN)) {
            StormControl limits =
                    scope == vlan
                            ? port.config().endpoint(vlan).stormControl()
                            : port.config().stormControl();
            Optional<Integer> limit = limits.limit(traffic);
            if (limit.isPresent()
                    && !admit(port, List.of(scope, traffic, limit.get()), limit.get())) {
                return Optional.of(
                        ImmutableDrops.of(
                                        port.id(),
                                        Drops.Traffic.of(traffic),
                                        Drops.Cause.METERED,
                                        1)
                                .withVlan(scope));
            }
        }
        return Optional.empty();
    }

    private boolean admit(Port port, List<Object> key, int limit) {
        return limit > 0
                && of(port).storms
                        .computeIfAbsent(
                                key, unused -> new TokenBucket(limit, StormControl.burst(limit)))
                        .take(context.now());
    }

    private Buckets of(Port port) {
        return buckets.computeIfAbsent(port, key -> new Buckets());
    }

    private static final class Buckets {
        final Map<Integer, TokenBucket> budgets = new HashMap<>();
        final Map<List<Object>, TokenBucket> storms = new HashMap<>();
    }
}
