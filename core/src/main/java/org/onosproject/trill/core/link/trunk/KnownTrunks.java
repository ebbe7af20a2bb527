package org.onosproject.trill.core.link.trunk;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Lists;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
 * Remembers every trunk that has carried TRILL Data, so that one which stops is known to be down.
 *
 * <p>A trunk is forgotten when an operator dismisses it, when one of its ports becomes part of
 * another trunk or is configured for stations only, and when one of its switches is forgotten. A
 * port is in at most one, which bounds their number.
 */
public final class KnownTrunks {
    private final Context context;
    private final RBridges rbridges;
    private final Map<ConnectPoint, TrunkRecord> byEnd = new HashMap<>();

    public KnownTrunks(Context context, RBridges rbridges) {
        this.context = context;
        this.rbridges = rbridges;
    }

    public Set<TrunkRecord> all() {
        return ImmutableSet.copyOf(byEnd.values());
    }

    public void restore(TrunkRecord trunk) {
        trunk.ends().forEach(end -> byEnd.put(end, trunk));
    }

    /** Call it when trunks, RBridges or the configuration have changed. */
    public void update() {
        all().forEach(trunk -> retain(trunk, end -> mayReturn(end, trunk.cable())));
        rbridges.ports()
                .filter(port -> port.trunk().isAdmitted())
                .map(Port::link)
                .distinct()
                .forEach(this::remember);
    }

    private boolean mayReturn(ConnectPoint end, boolean cable) {
        PortConfig config = context.config().port(end);
        return rbridges.get(end.deviceId()).isPresent()
                && (cable ? config.mayBeTrunk() : TrunkAdmission.wantsLanTransit(config));
    }

    private void remember(Link link) {
        List<Port> ports = link.trunkEnds();
        boolean cable = ports.get(0).trunk().isCable();
        Set<ConnectPoint> ends = new HashSet<>(Lists.transform(ports, Port::id));
        for (Port port : ports) {
            TrunkRecord before = byEnd.get(port.id());
            if (before != null && !before.cable() && !cable) {
                // The other ports of a LAN go on without those that are down.
                ends.addAll(before.ends());
            } else if (before != null) {
                retain(before, end -> !ends.contains(end));
            }
        }
        put(ends.stream(), cable);
    }

    private void retain(TrunkRecord trunk, Predicate<ConnectPoint> kept) {
        if (!trunk.ends().stream().allMatch(kept)) {
            trunk.ends().forEach(byEnd::remove);
            put(trunk.ends().stream().filter(kept), trunk.cable());
        }
    }

    private void put(Stream<ConnectPoint> ends, boolean cable) {
        List<ConnectPoint> sorted = ends.sorted(Endpoint.PORT_ORDER).collect(toImmutableList());
        if (sorted.size() > 1) {
            restore(ImmutableTrunkRecord.builder().ends(sorted).cable(cable).build());
        }
    }

    /**
     * For each trunk that is down, in order, the ends that carry nothing. For a cable these are
     * both ends.
     */
    public List<List<ConnectPoint>> down() {
        return all().stream()
                .map(this::idleEnds)
                .filter(ends -> !ends.isEmpty())
                .sorted(comparing(ends -> ends.get(0), Endpoint.PORT_ORDER))
                .collect(toImmutableList());
    }

    /** The idle ends of the port's trunk, if it is one of them; otherwise nothing. */
    public List<ConnectPoint> downAt(ConnectPoint port) {
        TrunkRecord trunk = byEnd.get(port);
        return trunk == null || carries(port) ? List.of() : idleEnds(trunk);
    }

    private List<ConnectPoint> idleEnds(TrunkRecord trunk) {
        return trunk.ends().stream().filter(end -> !carries(end)).collect(toImmutableList());
    }

    private boolean carries(ConnectPoint end) {
        return rbridges.port(end).filter(port -> port.trunk().isAdmitted()).isPresent();
    }

    /** Forgets the trunk that is down at this port, if there is one. */
    public void dismiss(ConnectPoint port) {
        TrunkRecord trunk = byEnd.get(port);
        if (trunk != null && !carries(port)) {
            retain(trunk, this::carries);
            context.log(
                    EventView.Kind.TRUNK,
                    "dismissed",
                    TrillJson.text(port),
                    "was dismissed by an operator");
        }
    }
}
