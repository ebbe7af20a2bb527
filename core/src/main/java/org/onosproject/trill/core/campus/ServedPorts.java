package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;

/**
 * Remembers the ports that have faced stations, and the LANs that they shared, so that a port whose
 * cable is pulled can be told from one that never had a cable. Only the views depend on it.
 *
 * <p>A port is forgotten when it stops facing stations, when it or its switch is deleted, and when
 * an operator dismisses it.
 */
final class ServedPorts {
    private static final Set<PortConfig.Mode> WITHOUT_STATIONS =
            Set.of(PortConfig.Mode.TRUNK, PortConfig.Mode.P2P, PortConfig.Mode.DISABLED);

    private final Context context;
    private final RBridges rbridges;
    private final Map<ConnectPoint, List<ConnectPoint>> lans = new HashMap<>();
    private final Set<ConnectPoint> changed = new LinkedHashSet<>();

    ServedPorts(Context context, RBridges rbridges) {
        this.context = context;
        this.rbridges = rbridges;
    }

    void restore(List<ServedPortRecord> records) {
        records.forEach(record -> lans.put(record.port(), record.lan()));
    }

    /** Call it when the port's link has been evaluated. */
    void update(Port port) {
        if (port.isUp() && port.facesStations()) {
            Stream<ConnectPoint> heard =
                    port.link().ports().stream()
                            .filter(other -> other.isUp() && other.facesStations())
                            .filter(other -> !port.member().isWith(other))
                            .map(Port::id);
            Stream<ConnectPoint> unheard =
                    lanOf(port.id()).stream().filter(other -> !canHear(port) || !canHear(other));
            put(port.id(), Stream.concat(heard, unheard));
        } else if (port.isUp()) {
            forget(port.id());
        }
    }

    private static boolean canHear(Port port) {
        return port.isUp() && port.rbridge().isSynchronized();
    }

    private boolean canHear(ConnectPoint port) {
        return rbridges.port(port).filter(ServedPorts::canHear).isPresent();
    }

    private List<ConnectPoint> lanOf(ConnectPoint port) {
        return lans.getOrDefault(port, List.of());
    }

    private void put(ConnectPoint port, Stream<ConnectPoint> others) {
        List<ConnectPoint> lan =
                others.distinct().sorted(Endpoint.PORT_ORDER).collect(toImmutableList());
        if (!lan.equals(lans.put(port, lan))) {
            changed.add(port);
        }
    }

    void forgetIf(Predicate<ConnectPoint> gone) {
        lans.keySet().stream().filter(gone).collect(toImmutableList()).forEach(this::forget);
    }

    void forget(ConnectPoint port) {
        List<ConnectPoint> lan = lans.remove(port);
        if (lan != null) {
            changed.add(port);
            lan.stream()
                    .filter(lans::containsKey)
                    .forEach(other -> put(other, lanOf(other).stream().filter(not(port))));
        }
    }

    private static Predicate<ConnectPoint> not(ConnectPoint port) {
        return other -> !other.equals(port);
    }

    /** Whether the port is remembered, and has no carrier. */
    boolean canDismiss(ConnectPoint port) {
        return isDown(port) && rbridges.port(port).filter(Port::isUp).isEmpty();
    }

    void dismiss(ConnectPoint port) {
        if (canDismiss(port)) {
            forget(port);
            context.log(
                    EventView.Kind.PORT,
                    "dismissed",
                    TrillJson.text(port),
                    "was dismissed by an operator");
        }
    }

    /** Gives each port that has changed since the last call, with its record if it has one. */
    void drainTo(BiConsumer<ConnectPoint, Optional<ServedPortRecord>> store) {
        for (ConnectPoint port : changed) {
            store.accept(
                    port,
                    Optional.ofNullable(lans.get(port))
                            .map(lan -> ImmutableServedPortRecord.of(port, lan)));
        }
        changed.clear();
    }

    /** Whether it is remembered, and is not on a link where some port of ours still works. */
    boolean isDown(ConnectPoint port) {
        return lans.containsKey(port)
                && workingLink(port).isEmpty()
                && !WITHOUT_STATIONS.contains(context.config().port(port).mode());
    }

    private Optional<Link> workingLink(ConnectPoint port) {
        return rbridges.port(port)
                .filter(Port::isUp)
                .map(Port::link)
                .filter(link -> link.ports().stream().anyMatch(ServedPorts::works));
    }

    static boolean works(Port port) {
        return port.isUp() && !port.rbridge().seemsDead();
    }

    /** The ports that are down. Those that shared a LAN are in one list, in order. */
    List<List<ConnectPoint>> down() {
        NavigableSet<ConnectPoint> left = new TreeSet<>(Endpoint.PORT_ORDER);
        lans.keySet().stream().filter(this::isDown).forEach(left::add);
        List<List<ConnectPoint>> groups = new ArrayList<>();
        while (!left.isEmpty()) {
            List<ConnectPoint> group = new ArrayList<>(List.of(left.pollFirst()));
            for (int i = 0; i < group.size(); i++) {
                for (ConnectPoint other : lanOf(group.get(i))) {
                    if (left.remove(other)) {
                        group.add(other);
                    }
                }
            }
            group.sort(Endpoint.PORT_ORDER);
            groups.add(group);
        }
        return groups;
    }

    /** What is left of the LAN of some ports that are down. */
    Optional<Link> restOfLan(List<ConnectPoint> down) {
        return down.stream()
                .flatMap(port -> lanOf(port).stream())
                .filter(lans::containsKey)
                .flatMap(other -> workingLink(other).stream())
                .findFirst();
    }
}
