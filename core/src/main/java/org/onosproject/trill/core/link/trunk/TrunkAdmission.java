package org.onosproject.trill.core.link.trunk;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;

/**
 * Decides between which ports of a link TRILL Data crosses. The ends first accept it; routes use
 * the trunk only when the switches have confirmed that, so a trunk that returns loses no frame.
 */
public final class TrunkAdmission {
    private final Context context;

    public TrunkAdmission(Context context) {
        this.context = context;
    }

    /** Returns the ports that have started or stopped carrying. */
    public List<Port> update(Link link) {
        link.setTrunkFault(null);
        boolean cable = link.ports().stream().anyMatch(port -> port.trunk().cablePeer() != null);
        List<Port> able = cable ? cableEnds(link) : lanEnds(link);
        Set<Port> ends =
                answeringEachOther(
                        able.stream().filter(TrunkAdmission::isTrusted).collect(toImmutableList()));
        if (ends.isEmpty() && able.size() > 1) {
            link.setTrunkFault(
                    able.stream().allMatch(TrunkAdmission::isTrusted)
                            ? "the other end answers no echo"
                            : "the switch at one end is out of touch");
        }
        for (Port port : link.ports()) {
            port.trunk()
                    .accept(
                            ends.contains(port)
                                    ? Sets.difference(ends, Set.of(port)).immutableCopy()
                                    : Set.of());
        }
        ends.removeIf(port -> !port.trunk().isAdmitted() && !port.trunk().isConfirmed());

        List<Port> changed = new ArrayList<>();
        for (Port port : link.ports()) {
            boolean admitted = ends.size() > 1 && ends.contains(port);
            if (admitted != port.trunk().isAdmitted()) {
                port.trunk().setAdmitted(admitted);
                changed.add(port);
                context.log(
                        EventView.Kind.TRUNK,
                        admitted ? "up" : "down",
                        port,
                        admitted
                                ? "carries TRILL Data"
                                : "carries no TRILL Data: "
                                        + (port.isUp()
                                                ? link.trunkFault()
                                                        .orElse("it is no longer a trunk")
                                                : "it is down"));
            }
        }
        return changed;
    }

    private static List<Port> cableEnds(Link link) {
        Port a = link.ports().get(0);
        Port b = Iterables.getLast(link.ports());
        String fault;
        Port peer = a.trunk().isCable() ? a.trunk().cablePeer() : b.trunk().cablePeer();
        Optional<String> notLive = LivePorts.faultOfCable(a.trunk().isCable() ? a : b);
        if (peer != null && !peer.config().mayBeTrunk()) {
            fault =
                    "the other end of the cable, "
                            + peer
                            + (peer.isDisabled() ? ", is disabled" : ", serves only stations");
        } else if (notLive.isPresent()) {
            fault = notLive.get();
        } else if (link.ports().size() > 2) {
            fault = "more than two of our ports are on the cable";
        } else if (a.trunk().cablePeer() != b
                || b.trunk().cablePeer() != a
                || !a.canHear()
                || !b.canHear()) {
            fault = "the two ends of the cable do not both hear each other";
        } else if (a.rbridge() == b.rbridge()) {
            fault = "the cable joins two ports of one switch";
        } else if (a.isSuspended() || b.isSuspended()) {
            fault = "both ends of the cable have the same address";
        } else if (hasAdapterMismatch(link)) {
            fault =
                    "only "
                            + (a.trunk().speaksTrill() ? a : b)
                            + " speaks TRILL on the wire: attach the wire adapter to the other end too";
        } else {
            return List.of(a, b);
        }
        link.setTrunkFault(fault);
        return List.of();
    }

    /**
     * Whether the link is a cable with real TRILL at one end and the MPLS encapsulation at the
     * other.
     */
    public static boolean hasAdapterMismatch(Link link) {
        Port a = link.ports().get(0);
        Port b = a.trunk().cablePeer();
        return b != null
                && b.link() == link
                && a.isUp()
                && b.isUp()
                && b.trunk().cablePeer() == a
                && a.trunk().speaksTrill() != b.trunk().speaksTrill();
    }

    /**
     * The ports that can be trunk ends on a LAN. The MPLS encapsulation has no outer addresses, so
     * only real TRILL may cross a bridged LAN.
     */
    private static List<Port> lanEnds(Link link) {
        Map<RBridge, Port> ends = new LinkedHashMap<>();
        for (Port port : link.ports()) {
            if (wantsLanTransit(port.config())
                    && port.canHear()
                    && port.trunk().isLive()
                    && !port.isSuspended()
                    && port.trunk().speaksTrill()
                    && port.config().vlans().contains(link.designatedVlan())) {
                ends.putIfAbsent(port.rbridge(), port);
            }
        }
        if (ends.size() < 2 && link.ports().stream().anyMatch(port -> !port.facesStations())) {
            link.setTrunkFault(
                    link.ports().size() < 2
                            ? "no other port of ours is on the link"
                            : "the link is no direct cable, and TRILL Data crosses a LAN only between trunk or hybrid ports that speak TRILL on the wire");
        }
        LivePorts.fault(link.ports().stream().filter(port -> wantsLanTransit(port.config())))
                .ifPresent(link::setTrunkFault);
        return List.copyOf(ends.values());
    }

    public static boolean wantsLanTransit(PortConfig port) {
        return port.mode() == PortConfig.Mode.TRUNK || port.mode() == PortConfig.Mode.HYBRID;
    }

    /**
     * An unsynchronized switch keeps its trunks until {@code fenceAfter} has passed, and gets no
     * new ones.
     */
    private static boolean isTrusted(Port port) {
        return port.rbridge().isSynchronized()
                || (port.trunk().isAdmitted() && !port.liveness().isOverdue());
    }

    /**
     * A set of ports that all answer each other's echoes. Ports that are already in use are chosen
     * first.
     */
    private static Set<Port> answeringEachOther(List<Port> ports) {
        Set<Port> chosen = new LinkedHashSet<>();
        ports.stream()
                .filter(port -> ports.stream().anyMatch(other -> answer(port, other)))
                .sorted(comparing(port -> !port.trunk().isAdmitted()))
                .forEachOrdered(
                        port -> {
                            if (chosen.stream().allMatch(other -> answer(port, other))) {
                                chosen.add(port);
                            }
                        });
        return chosen;
    }

    private static boolean answer(Port a, Port b) {
        return a.adjacencyTo(b).filter(each -> each.echo().isAnswering()).isPresent()
                && b.adjacencyTo(a).filter(each -> each.echo().isAnswering()).isPresent();
    }
}
