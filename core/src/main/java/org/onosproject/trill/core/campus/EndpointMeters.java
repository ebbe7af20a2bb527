package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.Multimaps;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Table;
import com.google.common.primitives.Ints;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;
import org.onosproject.trill.core.link.model.TokenBucket;

/**
 * Chooses the tenants' VLANs of shared ports that get meters of their own in the switch, so that
 * one tenant's frames to the controller cannot crowd out another's.
 *
 * <p>A port can have thousands of tenants, but each of ONOS's polls writes every meter to the
 * cluster's storage, and a port or a VLAN takes three. So only the lowest VLANs of each port have
 * meters from the start. Any other gets them as soon as it is busy.
 */
final class EndpointMeters {
    /** The most VLANs of one port that have meters from the start. */
    static final int PER_PORT = 32;

    /** The same for one switch, where each configured port counts as one of them. */
    static final int PER_SWITCH = 280;

    private static final int BUSY_PER_SWITCH = 64;

    /** A VLAN is busy at a fifth of what the slow path's meter lets through. */
    private static final int BUSY_PER_SECOND = 100;

    private static final int BUSY_BURST = 50;
    private static final long BUSY_FOR = 300_000;

    private final Context context;
    private final Consumer<Port> changed;
    private final Map<Port, Map<Integer, TokenBucket>> rates = new WeakHashMap<>();
    private final Table<DeviceId, PortVlan, Long> busyUntil = HashBasedTable.create();
    private final SetMultimap<ConnectPoint, Integer> standing = HashMultimap.create();

    /** The consumer is told of each port whose metered VLANs have changed. */
    EndpointMeters(Context context, Consumer<Port> changed) {
        this.context = context;
        this.changed = changed;
        configure();
    }

    /**
     * Shares each switch's meters evenly among its shared ports, by the context's configuration.
     */
    void configure() {
        standing.clear();
        CampusConfig config = context.config();
        for (Collection<ConnectPoint> ports :
                Multimaps.index(config.ports().keySet(), ConnectPoint::deviceId).asMap().values()) {
            List<ConnectPoint> shared =
                    ports.stream()
                            .filter(port -> isShared(config.port(port)))
                            .collect(toImmutableList());
            for (ConnectPoint port : shared) {
                int share =
                        Ints.constrainToRange(
                                (PER_SWITCH - ports.size()) / shared.size(), 0, PER_PORT);
                config.port(port).endpoints().keySet().stream()
                        .sorted()
                        .limit(share)
                        .forEach(vlan -> standing.put(port, vlan));
            }
        }
    }

    private static boolean isShared(PortConfig port) {
        return !port.endpoints().isEmpty() && port.vlans().size() > 1;
    }

    Set<Integer> meteredVlans(Port port) {
        Set<Integer> metered = new TreeSet<>(standing.get(port.id()));
        busyUntil.row(port.id().deviceId()).keySet().stream()
                .filter(
                        busy ->
                                busy.port() == port
                                        && port.config().endpoints().containsKey(busy.vlan()))
                .forEach(busy -> metered.add(busy.vlan()));
        return metered;
    }

    /** Notes a frame that has reached the controller. */
    void arrived(Port port, int vlan) {
        if (!port.config().endpoints().containsKey(vlan)
                || standing.containsEntry(port.id(), vlan)
                || !isShared(port.config())) {
            return;
        }
        TokenBucket rate =
                rates.computeIfAbsent(port, key -> new HashMap<>())
                        .computeIfAbsent(vlan, key -> new TokenBucket(BUSY_PER_SECOND, BUSY_BURST));
        Map<PortVlan, Long> busy = busyUntil.row(port.id().deviceId());
        PortVlan sender = PortVlan.of(port, vlan);
        boolean room = busy.size() < BUSY_PER_SWITCH || busy.containsKey(sender);
        if (!rate.take(context.now())
                && room
                && busy.put(sender, context.now() + BUSY_FOR) == null) {
            changed.accept(port);
        }
    }

    void tick() {
        for (Table.Cell<DeviceId, PortVlan, Long> busy : List.copyOf(busyUntil.cellSet())) {
            Port port = busy.getColumnKey().port();
            if (!port.isUp() || busy.getValue() <= context.now()) {
                busyUntil.remove(busy.getRowKey(), busy.getColumnKey());
                if (port.isUp()) {
                    changed.accept(port);
                }
            }
        }
    }
}
