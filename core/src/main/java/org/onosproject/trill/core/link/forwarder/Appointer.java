package org.onosproject.trill.core.link.forwarder;

import static java.util.Comparator.comparingInt;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.Appointment;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.liveness.Fencing;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.VlanMappingTable;

/** Chooses the Appointed Forwarder of each VLAN on a link (section 2 of the draft). */
public final class Appointer {
    private final Context context;
    private final Fencing fencing;
    private SetMultimap<ConnectPoint, Appointment> configured = HashMultimap.create();

    public Appointer(Context context, Fencing fencing) {
        this.context = context;
        this.fencing = fencing;
        configure();
    }

    public void configure() {
        configured = LinkedHashMultimap.create();
        context.config()
                .appointments()
                .forEach(appointment -> configured.put(appointment.port(), appointment));
    }

    public void appoint(Link link) {
        VlanBalancer<Port> choice = new VlanBalancer<>(port -> port.gates().appointed());
        Map<Port, VlanSet> offers = new LinkedHashMap<>();
        List<Port> free = new ArrayList<>();
        for (Port port : link.ports()) {
            if (!port.drbState().isServing() || fencing.isAbandoned(port)) {
                continue;
            }
            if (port.rbridge().isSynchronized() && port.isUp()) {
                free.add(port);
                offers.put(port, port.servableVlans());
            } else {
                // The port cannot be reprogrammed, so it keeps its VLANs and gets no others.
                VlanSet kept = port.gates().appointed().intersect(port.servableVlans());
                offers.put(port, kept);
                choice.give(port, kept);
                choice.reserve(VlanMappingTable.closure(kept, link.mapped()));
            }
        }
        appointExternalNeighbors(link, choice);
        if (link.isGuarded()) {
            Map<Port, VlanSet> chosen =
                    SegmentAppointer.divide(
                            link,
                            offers,
                            Sets.difference(offers.keySet(), Set.copyOf(free)),
                            preference(link));
            record(link, free, port -> chosen.getOrDefault(port, VlanSet.NONE));
            return;
        }
        if (link.ownDrb().isPresent()) {
            appointOurs(link, new ArrayList<>(free), choice);
        } else {
            followForeignDrb(link, free, choice);
        }
        // Members of one aggregation keep the same VLANs, which the balancer gives to only one.
        record(
                link,
                free,
                port ->
                        port.member().lag().isPresent() && !free.contains(port)
                                ? offers.getOrDefault(port, VlanSet.NONE)
                                : choice.of(port));
    }

    /**
     * With the draft's timing the forwarder inhibits all others, so that cannot count against them.
     */
    private Comparator<PortVlan> preference(Link link) {
        Map<Port, Integer> ranks = Maps.toMap(link.ports(), this::rank);
        Map<Port, VlanSet> inhibited =
                Maps.toMap(
                        link.ports(),
                        port -> context.draftTiming() ? VlanSet.NONE : port.timers().vlans());
        Map<Port, VlanSet> wanted =
                Maps.toMap(link.ports(), port -> configuredVlans(port, Optional.empty()));
        return Comparator.<PortVlan>comparingInt(member -> ranks.getOrDefault(member.port(), 0))
                .thenComparing(member -> has(inhibited, member))
                .thenComparing(member -> !has(wanted, member));
    }

    private static boolean has(Map<Port, VlanSet> vlans, PortVlan member) {
        return vlans.getOrDefault(member.port(), VlanSet.NONE).contains(member.vlan());
    }

    /** Section 2.2: the DRB appoints no other until its own timer has expired. */
    public boolean mayAppointOthers(Link link) {
        return link.ownDrb()
                .filter(
                        drb ->
                                !drb.isListening()
                                        || context.config().profile().appointsWhileInhibited())
                .isPresent();
    }

    private void appointExternalNeighbors(Link link, VlanBalancer<Port> choice) {
        Map<Nickname, VlanSet> appointed = new TreeMap<>();
        int room = AppointmentRanges.MAX_RANGES;
        link.setAppointmentsOverflow(false);
        for (ExternalNeighbor neighbor :
                mayAppointOthers(link) ? link.externalNeighbors() : List.<ExternalNeighbor>of()) {
            Nickname nickname = neighbor.nickname();
            if (nickname != null && neighbor.twoWay()) {
                VlanSet wanted =
                        link.ports().stream()
                                .map(port -> configuredVlans(port, Optional.of(nickname)))
                                .reduce(VlanSet.NONE, VlanSet::union);
                VlanSet vlans =
                        VlanMappingTable.closure(
                                        wanted.intersect(neighbor.enabledVlans()), link.mapped())
                                .minus(choice.taken());
                int ranges =
                        AppointmentRanges.compress(nickname, vlans, neighbor.enabledVlans()).size();
                if (ranges > room) {
                    link.setAppointmentsOverflow(true);
                } else if (ranges > 0) {
                    room -= ranges;
                    appointed.merge(nickname, vlans, VlanSet::union);
                    choice.reserve(vlans);
                }
            }
        }
        if (!appointed.equals(link.foreignAppointments())) {
            // An appointee may have started to forward without our having heard its claim yet.
            link.foreignAppointments()
                    .forEach(
                            (nickname, before) ->
                                    link.ports()
                                            .forEach(
                                                    port ->
                                                            port.timers()
                                                                    .extend(
                                                                            ForwarderView.Timer
                                                                                    .VLAN,
                                                                            before.minus(
                                                                                    appointed
                                                                                            .getOrDefault(
                                                                                                    nickname,
                                                                                                    VlanSet
                                                                                                            .NONE)),
                                                                            context.holdingTime(),
                                                                            "the foreign RBridge "
                                                                                    + nickname
                                                                                    + " was appointed")));
            link.setForeignAppointments(appointed);
            link.ownDrb().ifPresent(drb -> drb.helloSchedule().trigger());
        }
    }

    private void appointOurs(Link link, List<Port> free, VlanBalancer<Port> choice) {
        if (context.draftTiming() && !mayAppointOthers(link)) {
            free.removeIf(port -> port.rbridge() != link.ownDrb().orElseThrow().rbridge());
        }
        free.sort(comparingInt(this::rank));
        link.mapped().forEach(set -> giveWhole(set, free, choice));
        for (List<Port> equals : group(free, this::rank).values()) {
            equals.forEach(
                    port ->
                            choice.give(
                                    port,
                                    configuredVlans(port, Optional.empty())
                                            .intersect(port.servableVlans())));
            Map<RBridge, List<Port>> rbridges = group(equals, Port::rbridge);
            VlanBalancer<RBridge> shares =
                    new VlanBalancer<>(rbridge -> held(rbridges.getOrDefault(rbridge, List.of())));
            shares.reserve(choice.taken());
            shares.divide(Maps.transformValues(rbridges, Appointer::servableBy));
            rbridges.forEach((rbridge, ports) -> shareAmong(ports, shares.of(rbridge), choice));
        }
    }

    /** A port is appointed only for VLANs that no port with a lower rank can serve. */
    private int rank(Port port) {
        boolean wouldInterrupt = port.isListening() && !context.draftTiming();
        return (wouldInterrupt ? 4 : 0)
                + (port.rbridge().hasTrunks() ? 0 : 2)
                + (port.rbridge().config().drained() ? 1 : 0);
    }

    /** RFC 6439 section 2.4: VLANs that are mapped into each other have one forwarder. */
    private void giveWhole(VlanSet set, List<Port> ports, VlanBalancer<Port> choice) {
        ports.stream()
                .filter(port -> port.servableVlans().intersects(set))
                .min(
                        comparingInt(this::rank)
                                .thenComparing(
                                        port ->
                                                !configuredVlans(port, Optional.empty())
                                                        .intersects(set))
                                .thenComparingInt(
                                        port -> -port.servableVlans().intersect(set).size())
                                .thenComparingInt(
                                        port -> -port.gates().appointed().intersect(set).size()))
                .ifPresent(port -> choice.give(port, port.servableVlans().intersect(set)));
        choice.reserve(set);
    }

    private void followForeignDrb(Link link, List<Port> free, VlanBalancer<Port> choice) {
        for (List<Port> ports : group(free, Port::rbridge).values()) {
            VlanSet granted =
                    ports.stream()
                            .map(port -> port.externalNeighbors().granted())
                            .reduce(VlanSet.NONE, VlanSet::union);
            link.mapped().stream()
                    .filter(granted::intersects)
                    .forEach(set -> giveWhole(set.intersect(granted), ports, choice));
            shareAmong(ports, granted, choice);
        }
    }

    /** Section 5: the ports of one RBridge partition its VLANs. */
    private static void shareAmong(List<Port> ports, VlanSet vlans, VlanBalancer<Port> choice) {
        choice.divide(Maps.toMap(ports, port -> port.servableVlans().intersect(vlans)));
    }

    private VlanSet configuredVlans(Port port, Optional<Nickname> neighbor) {
        return configured.get(port.id()).stream()
                .filter(appointment -> appointment.nickname().equals(neighbor))
                .map(Appointment::vlans)
                .reduce(VlanSet.NONE, VlanSet::union);
    }

    /** What is chosen for one member of an aggregation holds for all that can take it. */
    private void record(Link link, List<Port> free, Function<Port, VlanSet> chosen) {
        for (Port port : link.ports()) {
            boolean shares = port.member().lag().isPresent() && free.contains(port);
            record(
                    port,
                    shares
                            ? port.member().ports().stream()
                                    .map(chosen)
                                    .reduce(VlanSet.NONE, VlanSet::union)
                                    .intersect(port.servableVlans())
                            : chosen.apply(port));
        }
    }

    private void record(Port port, VlanSet appointed) {
        VlanSet gained = appointed.minus(port.gates().appointed());
        if (!appointed.equals(port.gates().appointed()) && port.link().isShared()) {
            port.link().ports().forEach(each -> each.helloSchedule().trigger());
            if (!gained.isEmpty()) {
                context.log(
                        EventView.Kind.FORWARDER,
                        "appointed",
                        port,
                        "appointed for VLANs " + gained);
            }
        }
        port.gates().appoint(appointed);
    }

    private static VlanSet servableBy(List<Port> ports) {
        return ports.stream().map(Port::servableVlans).reduce(VlanSet.NONE, VlanSet::union);
    }

    static VlanSet held(List<Port> ports) {
        return ports.stream()
                .map(port -> port.gates().appointed())
                .reduce(VlanSet.NONE, VlanSet::union);
    }

    private static <K> Map<K, List<Port>> group(List<Port> ports, Function<Port, K> key) {
        return ports.stream()
                .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()));
    }
}
