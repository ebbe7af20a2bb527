package org.onosproject.trill.core.link.trunk;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Comparator.comparing;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.PeeringEnd;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;

/**
 * Decides with which foreign neighbours a peering port exchanges TRILL Data. As on a trunk, the
 * port first accepts it, and the adjacency is announced once the switch has confirmed that.
 */
public final class PeerAdmission {
    private final Context context;

    /** When each RBridge with a peering port was last synchronized. */
    private final Map<RBridge, Long> synchronizedAt = new WeakHashMap<>();

    private @Nullable String withdrawal;

    public PeerAdmission(Context context) {
        this.context = context;
    }

    /**
     * Ends all peering for a reason, or with none allows it again. Returns true if that is a
     * change.
     */
    public boolean withdraw(@Nullable String why) {
        boolean changed = !Objects.equals(why, withdrawal);
        withdrawal = why;
        return changed;
    }

    /**
     * Whether the passing of time has changed what the port should accept. Ask once in each probe
     * interval.
     */
    public boolean isStale(Port port) {
        return port.config().peering()
                && !usable(port).stream()
                        .map(ExternalNeighbor::mac)
                        .collect(toImmutableSet())
                        .equals(port.peering().accepts());
    }

    /**
     * Call it after the link's trunk is decided. Returns the ports whose announced adjacencies have
     * changed.
     */
    public List<Port> update(Link link) {
        if (link.ports().stream()
                .noneMatch(
                        port ->
                                port.config().peering()
                                        || !port.peering().accepts().isEmpty()
                                        || !port.peering().tests().isEmpty())) {
            return List.of();
        }
        for (Port port : link.ports()) {
            port.peering()
                    .test(
                            port.externalNeighbors().all().stream()
                                    .filter(
                                            each ->
                                                    each.twoWay()
                                                            && port.config().peering()
                                                            && port.isUp())
                                    .map(ExternalNeighbor::mac)
                                    .collect(toImmutableSet()));
            port.peering().accept(usable(port));
        }
        Optional<String> linkFault = whyPseudonodeIsUnusable(link);
        List<Port> changed = new ArrayList<>();
        for (Port port : link.ports()) {
            PeeringEnd end = port.peering();
            end.setFault(whyUnable(port).or(() -> linkFault).orElse(null));
            List<ExternalNeighbor> before = end.reported();
            end.report(linkFault.isPresent() ? List.of() : end.ready());
            if (!before.equals(end.reported())) {
                changed.add(port);
                log(port, before);
            }
        }
        return changed;
    }

    private void log(Port port, List<ExternalNeighbor> before) {
        for (ExternalNeighbor each : port.peering().reported()) {
            if (before.stream().noneMatch(old -> old.mac().equals(each.mac()))) {
                context.log(
                        EventView.Kind.ISIS,
                        "peer-up",
                        port,
                        "exchanges TRILL Data with " + each.systemId());
            }
        }
        before.stream()
                .filter(old -> !port.peering().reports(old.mac()))
                .forEach(
                        old ->
                                context.log(
                                        EventView.Kind.ISIS,
                                        "peer-down",
                                        port,
                                        "no longer exchanges TRILL Data with " + old.systemId()));
    }

    /**
     * A new adjacency waits for a Hello interval. In that time the two sides exchange their
     * databases, settle their nicknames, and shut the gates that the new path would make loop or
     * leak.
     */
    private List<ExternalNeighbor> usable(Port port) {
        if (whyUnable(port).isPresent()) {
            return List.of();
        }
        long latest = port.rbridge().time() - context.helloInterval();
        return port.externalNeighbors().all().stream()
                .filter(each -> !each.contradicts(context.config().profile()))
                .filter(
                        each ->
                                port.peering()
                                        .testOf(each.mac())
                                        .filter(
                                                test ->
                                                        each.twoWay()
                                                                && test.hasPassed()
                                                                && test.twoWaySince() <= latest)
                                        .isPresent())
                .collect(toImmutableList());
    }

    private Optional<String> whyUnable(Port port) {
        return whyUnableAlone(port).or(() -> whyAnotherPortPeers(port));
    }

    private Optional<String> whyUnableAlone(Port port) {
        String why;
        if (!port.config().peering()) {
            why = "the port is not configured for peering";
        } else if (!port.canHear()) {
            why = "the port is not in service";
        } else if (!port.trunk().isLive()) {
            return LivePorts.fault(Stream.of(port));
        } else if (withdrawal != null) {
            why = withdrawal;
        } else if (isOutOfTouch(port)) {
            why = "its switch is out of touch";
        } else if (port.trunk().isCable()) {
            why = "its cable leads to one of our own switches";
        } else if (port.isSuspended()) {
            why = "another port on the link has the same address";
        } else if (port.link().isGuarded()) {
            why = "untrusted tenants share its link";
        } else if (!port.trunk().speaksTrill()) {
            why = "it does not speak TRILL on the wire: attach the wire adapter";
        } else if (!port.config().vlans().contains(port.link().designatedVlan())) {
            why =
                    "the link's Designated VLAN, "
                            + port.link().designatedVlan()
                            + ", is not enabled on it";
        } else {
            why = null;
        }
        return Optional.ofNullable(why);
    }

    /**
     * Neighbours drop a switch that has sent no Hello for a Holding Time. Until then it keeps its
     * adjacencies, and gets no new ones.
     */
    private boolean isOutOfTouch(Port port) {
        RBridge rbridge = port.rbridge();
        long last =
                synchronizedAt.merge(
                        rbridge,
                        context.now(),
                        (then, now) -> rbridge.isSynchronized() ? now : then);
        return !rbridge.isSynchronized()
                && (!port.peering().isAdmitted() || context.now() - last > context.holdingTime());
    }

    /** Our ports that peer on one link must also exchange TRILL Data with each other. */
    private Optional<String> whyAnotherPortPeers(Port port) {
        List<Port> ends = port.link().trunkEnds();
        List<Port> chosen =
                ends.isEmpty()
                        ? port.link().ports().stream()
                                .filter(each -> whyUnableAlone(each).isEmpty())
                                .sorted(comparing(each -> !each.peering().isAdmitted()))
                                .limit(1)
                                .collect(toImmutableList())
                        : ends;
        return chosen.contains(port)
                ? Optional.empty()
                : Optional.of(
                        chosen.get(0)
                                + " carries the link's TRILL Data, and forms no trunk with this port");
    }

    /**
     * Across a pseudonode each RBridge is adjacent to all the others, so either all our ends peer
     * or none does.
     */
    private static Optional<String> whyPseudonodeIsUnusable(Link link) {
        if (link.pseudonode().isEmpty()) {
            return Optional.empty();
        }
        Predicate<ExternalNeighbor> needed =
                each ->
                        link.ownDrb().isPresent()
                                || link.drb().equals(Optional.of(each.candidate()));
        return link.ports().stream()
                .filter(port -> port.trunk().isAdmitted() || !port.peering().accepts().isEmpty())
                .filter(port -> port.peering().ready().stream().noneMatch(needed))
                .findFirst()
                .map(
                        port ->
                                "the link has a pseudonode, and "
                                        + port
                                        + (port.config().peering()
                                                ? " has no adjacency with "
                                                        + (link.ownDrb().isPresent()
                                                                ? "a foreign RBridge"
                                                                : "its DRB")
                                                        + " yet"
                                                : " carries TRILL Data on it without peering"));
    }
}
