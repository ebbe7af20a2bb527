package org.onosproject.trill.core.campus;

import com.google.common.collect.Sets;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.TokenBucket;

/**
 * Chooses the tenants' VLANs of a shared port that get meters of their own in the switch, so that
 * one tenant's frames to the controller cannot crowd out another's.
 *
 * <p>A port can have thousands of tenants, and ONOS polls every meter. So only the lowest VLANs get
 * meters from the start. Any other gets them as soon as it is busy.
 */
final class EndpointMeters {
    /**
     * How many VLANs of a port have meters from the start, and how many more while they are busy.
     */
    static final int PER_PORT = 32;

    /** A VLAN is busy at a fifth of what the slow path's meter lets through. */
    private static final int BUSY_PER_SECOND = 100;

    private static final int BUSY_BURST = 50;
    private static final long BUSY_FOR = 300_000;

    private final Context context;
    private final Consumer<Port> changed;
    private final Map<Port, Usage> usage = new WeakHashMap<>();

    /** The consumer is told of each port whose metered VLANs have changed. */
    EndpointMeters(Context context, Consumer<Port> changed) {
        this.context = context;
        this.changed = changed;
    }

    Set<Integer> meteredVlans(Port port) {
        Set<Integer> tenants = port.config().endpoints().keySet();
        if (tenants.isEmpty() || port.config().vlans().size() < 2) {
            return Set.of();
        }
        Set<Integer> metered = new TreeSet<>();
        tenants.stream().sorted().limit(PER_PORT).forEach(metered::add);
        Optional.ofNullable(usage.get(port))
                .ifPresent(
                        each ->
                                metered.addAll(
                                        Sets.intersection(each.busyUntil.keySet(), tenants)));
        return metered;
    }

    /** Notes a frame that has reached the controller. */
    void arrived(Port port, int vlan) {
        Set<Integer> tenants = port.config().endpoints().keySet();
        if (tenants.size() <= PER_PORT || !tenants.contains(vlan)) {
            return;
        }
        Usage used = usage.computeIfAbsent(port, key -> new Usage());
        boolean busy =
                !used.rates
                        .computeIfAbsent(vlan, key -> new TokenBucket(BUSY_PER_SECOND, BUSY_BURST))
                        .take(context.now());
        boolean room = used.busyUntil.size() < PER_PORT || used.busyUntil.containsKey(vlan);
        if (busy && room && used.busyUntil.put(vlan, context.now() + BUSY_FOR) == null) {
            changed.accept(port);
        }
    }

    void tick() {
        usage.forEach(
                (port, used) -> {
                    if (used.busyUntil.values().removeIf(until -> until <= context.now())
                            && port.isUp()) {
                        changed.accept(port);
                    }
                });
    }

    private static final class Usage {
        final Map<Integer, TokenBucket> rates = new HashMap<>();
        final Map<Integer, Long> busyUntil = new HashMap<>();
    }
}
