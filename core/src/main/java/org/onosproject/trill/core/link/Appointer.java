package org.onosproject.trill.core.link;

import static java.util.Comparator.comparingInt;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.SetMultimap;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.Appointment;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForwarderView;

/** Chooses the Appointed Forwarder of each VLAN on a link (section 2 of the draft). */
final class Appointer {
    private final Context context;
    private final Fencing fencing;
    private SetMultimap<ConnectPoint, Appointment> wishes = HashMultimap.create();

    Appointer(Context context, Fencing fencing) {
        this.context = context;
        this.fencing = fencing;
        configure();
    }

    void configure() {
        wishes = LinkedHashMultimap.create();
        context.config().appointments().forEach(wish -> wishes.put(wish.port(), wish));
    }

    void appoint(Link link) {
        Spread<Port> choice = new Spread<>(port -> port.gates().appointed());
        List<Port> free = new ArrayList<>();
        for (Port port : link.ports()) {
            if (!port.standing().isServing() || fencing.isAbandoned(port)) {
                continue;
            }
            if (port.rbridge().isInTouch() && port.isUp()) {
                free.add(port);
            } else {
                // It cannot be told of a change, so it keeps what it has and gets no more.
                VlanSet kept = port.gates().appointed().intersect(port.config().vlans());
                choice.give(port, kept);
                choice.reserve(Mappings.closure(kept, link.mapped()));
            }
        }
        appointForeigners(link, choice);
        if (link.ownDrb().isPresent()) {
            appointOurs(link, free, choice);
        } else {
            followForeignDrb(link, free, choice);
        }
        link.ports().forEach(port -> record(port, choice.of(port)));
    }

    /** Section 2.2: the DRB appoints no other until its own timer has expired. */
    boolean mayAppointOthers(Link link) {
        return link.ownDrb()
                .filter(
                        drb ->
                                !drb.isListening()
                                        || context.config().profile().appointsWhileInhibited())
                .isPresent();
    }

    private void appointForeigners(Link link, Spread<Port> choice) {
        Map<Nickname, VlanSet> appointed = new TreeMap<>();
        int room = AppointmentRanges.MAX_RANGES;
        link.setAppointmentsOverflow(false);
        for (Foreigner foreigner :
                mayAppointOthers(link) ? link.foreigners() : List.<Foreigner>of()) {
            Nickname nickname = foreigner.nickname();
            if (nickname != null && foreigner.twoWay()) {
                VlanSet wanted =
                        link.ports().stream()
                                .map(port -> wished(port, Optional.of(nickname)))
                                .reduce(VlanSet.NONE, VlanSet::union);
                VlanSet vlans =
                        Mappings.closure(wanted.intersect(foreigner.enabledVlans()), link.mapped())
                                .minus(choice.taken());
                int ranges =
                        AppointmentRanges.compress(nickname, vlans, foreigner.enabledVlans())
                                .size();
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
            link.ownDrb().ifPresent(drb -> drb.schedule().trigger());
        }
    }

    private void appointOurs(Link link, List<Port> free, Spread<Port> choice) {
        if (context.draftTiming() && !mayAppointOthers(link)) {
            free.removeIf(port -> port.rbridge() != link.ownDrb().orElseThrow().rbridge());
        }
        free.sort(comparingInt(this::handicap));
        link.mapped().forEach(set -> giveWhole(set, free, choice));
        for (List<Port> equals : group(free, this::handicap).values()) {
            equals.forEach(
                    port ->
                            choice.give(
                                    port,
                                    wished(port, Optional.empty())
                                            .intersect(port.config().vlans())));
            Map<RBridge, List<Port>> rbridges = group(equals, Port::rbridge);
            Spread<RBridge> shares =
                    new Spread<>(rbridge -> held(rbridges.getOrDefault(rbridge, List.of())));
            shares.reserve(choice.taken());
            shares.divide(Maps.transformValues(rbridges, Link::enabledOn));
            rbridges.forEach((rbridge, ports) -> shareAmong(ports, shares.of(rbridge), choice));
        }
    }

    /** A port serves only what none with a smaller handicap can. */
    private int handicap(Port port) {
        boolean wouldInterrupt = port.isListening() && !context.draftTiming();
        return (wouldInterrupt ? 4 : 0)
                + (port.rbridge().hasTrunks() ? 0 : 2)
                + (port.rbridge().config().drained() ? 1 : 0);
    }

    /** RFC 6439 section 2.4: VLANs that are mapped into each other have one forwarder. */
    private void giveWhole(VlanSet set, List<Port> ports, Spread<Port> choice) {
        ports.stream()
                .filter(port -> port.config().vlans().intersects(set))
                .min(
                        comparingInt(this::handicap)
                                .thenComparing(
                                        port -> !wished(port, Optional.empty()).intersects(set))
                                .thenComparingInt(
                                        port -> -port.config().vlans().intersect(set).size())
                                .thenComparingInt(
                                        port -> -port.gates().appointed().intersect(set).size()))
                .ifPresent(port -> choice.give(port, port.config().vlans().intersect(set)));
        choice.reserve(set);
    }

    private void followForeignDrb(Link link, List<Port> free, Spread<Port> choice) {
        for (List<Port> ports : group(free, Port::rbridge).values()) {
            VlanSet granted =
                    ports.stream()
                            .map(port -> port.foreigners().granted())
                            .reduce(VlanSet.NONE, VlanSet::union);
            link.mapped().stream()
                    .filter(granted::intersects)
                    .forEach(set -> giveWhole(set.intersect(granted), ports, choice));
            shareAmong(ports, granted, choice);
        }
    }

    /** Section 5: the ports of one RBridge partition its VLANs. */
    private static void shareAmong(List<Port> ports, VlanSet vlans, Spread<Port> choice) {
        choice.divide(Maps.toMap(ports, port -> port.config().vlans().intersect(vlans)));
    }

    private VlanSet wished(Port port, Optional<Nickname> foreigner) {
        return wishes.get(port.id()).stream()
                .filter(wish -> wish.nickname().equals(foreigner))
                .map(Appointment::vlans)
                .reduce(VlanSet.NONE, VlanSet::union);
    }

    private void record(Port port, VlanSet appointed) {
        VlanSet gained = appointed.minus(port.gates().appointed());
        if (!appointed.equals(port.gates().appointed()) && port.link().isShared()) {
            port.link().ports().forEach(each -> each.schedule().trigger());
            if (!gained.isEmpty()) {
                context.log(EventView.Kind.FORWARDER, port, "appointed for VLANs " + gained);
            }
        }
        port.gates().appoint(appointed);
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
