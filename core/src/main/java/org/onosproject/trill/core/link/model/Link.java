package org.onosproject.trill.core.link.model;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Streams;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.NodeId;

/**
 * A cable or a bridged LAN. It holds those of our ports that hear each other, and the state that
 * they share.
 */
public final class Link {
    private final ImmutableList<Port> ports;
    private @Nullable Candidate drb;
    private @Nullable Port ownDrb;
    private int designatedVlan;
    private @Nullable NodeId lanId;
    private boolean usesPseudonode;
    private List<VlanSet> mapped = List.of();
    private Map<Nickname, VlanSet> foreignAppointments = Map.of();
    private @Nullable String trunkFault;
    private boolean appointmentsOverflow;
    private Segments segments = Segments.NONE;

    public Link(Collection<Port> ports) {
        this.ports = ImmutableList.sortedCopyOf(Port.ORDER, ports);
    }

    public List<Port> ports() {
        return ports;
    }

    /** Its ports, by the RBridge that has them. */
    public Map<RBridge, List<Port>> byRBridge() {
        return ports.stream()
                .collect(
                        Collectors.groupingBy(
                                Port::rbridge, LinkedHashMap::new, Collectors.toList()));
    }

    /** The ports of the same RBridge as this one, itself included. */
    public List<Port> siblings(Port port) {
        return ports.stream()
                .filter(each -> each.rbridge() == port.rbridge())
                .collect(toImmutableList());
    }

    /**
     * Each foreign port that any of our ports hears, listed once. It is two-way if it hears any of
     * ours.
     */
    public Collection<ExternalNeighbor> externalNeighbors() {
        Map<Candidate, ExternalNeighbor> heard = new TreeMap<>();
        for (Port port : ports) {
            for (ExternalNeighbor each : port.externalNeighbors().all()) {
                heard.merge(each.candidate(), each, (a, b) -> a.twoWay() ? a : b);
            }
        }
        return heard.values();
    }

    /** Whether another RBridge port could forward in the place of one of ours. */
    public boolean isShared() {
        return hasSeveralPorts()
                || ports.stream().anyMatch(port -> !port.externalNeighbors().all().isEmpty());
    }

    /** Whether it has more than one port of ours. An aggregation counts as one. */
    public boolean hasSeveralPorts() {
        return !ports.stream().allMatch(ports.get(0).member()::isWith);
    }

    public List<Lag> lags() {
        return ports.stream()
                .flatMap(port -> port.member().lag().stream())
                .distinct()
                .collect(toImmutableList());
    }

    /**
     * Whether untrusted tenants' stations are on it. The link then has no foreign RBridges, and
     * whatever is heard in one VLAN says nothing of the others.
     */
    public boolean isGuarded() {
        return ports.stream().anyMatch(Port::needsGuard);
    }

    /**
     * The segments at the last evaluation. A link that needs no guard and has no labels has none.
     */
    public Segments segments() {
        return segments;
    }

    public void updateSegments() {
        boolean needed =
                hasSeveralPorts()
                        && (isGuarded()
                                || ports.stream()
                                        .anyMatch(port -> !port.config().labels().isEmpty()));
        segments = needed ? Segments.of(this) : Segments.NONE;
    }

    /** The elected DRB. A point-to-point link has none. */
    public Optional<Candidate> drb() {
        return Optional.ofNullable(drb);
    }

    /** The winner of the election, if it is ours. */
    public Optional<Port> ownDrb() {
        return Optional.ofNullable(ownDrb);
    }

    public int designatedVlan() {
        return designatedVlan;
    }

    public void elected(@Nullable Candidate winner, @Nullable Port ownWinner, int vlan) {
        drb = winner;
        ownDrb = ownWinner;
        designatedVlan = vlan;
    }

    /** The LAN ID that the DRB has chosen. */
    public Optional<NodeId> lanId() {
        return Optional.ofNullable(lanId);
    }

    /** The LAN ID, unless the DRB bypasses the pseudonode. */
    public Optional<NodeId> pseudonode() {
        return lanId().filter(id -> usesPseudonode);
    }

    public void setLanId(@Nullable NodeId id, boolean withPseudonode) {
        lanId = id;
        usesPseudonode = withPseudonode;
    }

    /** Disjoint sets of VLANs that the LAN maps into each other. */
    public List<VlanSet> mapped() {
        return mapped;
    }

    public void setMapped(List<VlanSet> sets) {
        mapped = sets;
    }

    /** What our DRB has appointed foreign RBridges for. */
    public Map<Nickname, VlanSet> foreignAppointments() {
        return foreignAppointments;
    }

    public void setForeignAppointments(Map<Nickname, VlanSet> appointments) {
        foreignAppointments = appointments;
    }

    /** Whether a foreign RBridge goes unappointed because its VLANs would not fit in a Hello. */
    public boolean appointmentsOverflow() {
        return appointmentsOverflow;
    }

    public void setAppointmentsOverflow(boolean overflow) {
        appointmentsOverflow = overflow;
    }

    /** The ports between which TRILL Data crosses it: none, or two or more. */
    public List<Port> trunkEnds() {
        return ports.stream().filter(port -> port.trunk().isAdmitted()).collect(toImmutableList());
    }

    /** The cost of its trunk, which is the largest of the ends' costs. */
    public int cost() {
        return trunkEnds().stream().mapToInt(port -> port.config().cost()).max().orElse(1);
    }

    /** Why ports that give no end-station service carry no TRILL Data either. */
    public Optional<String> trunkFault() {
        return Optional.ofNullable(trunkFault);
    }

    public void setTrunkFault(@Nullable String fault) {
        trunkFault = fault;
    }

    /** The Appointed Forwarder for a VLAN of one of the ports, if it is ours. */
    public Optional<PortVlan> forwarder(Port port, int vlan) {
        Stream<PortVlan> sameId =
                isGuarded() ? Stream.empty() : ports.stream().map(each -> PortVlan.of(each, vlan));
        return Streams.concat(
                        sameId,
                        segments.containing(PortVlan.of(port, vlan)).stream(),
                        port.member().ports().stream().map(member -> PortVlan.of(member, vlan)))
                .filter(PortVlan::isAppointed)
                .findFirst()
                .map(Link::bestMember);
    }

    /** All members of an aggregation are appointed together, and some may stand by. */
    private static PortVlan bestMember(PortVlan appointed) {
        return appointed.port().member().ports().stream()
                .map(member -> PortVlan.of(member, appointed.vlan()))
                .filter(PortVlan::isAppointed)
                .min(
                        Comparator.<PortVlan, Boolean>comparing(member -> !member.isOpen())
                                .thenComparing(member -> !member.port().member().isDistributing()))
                .orElse(appointed);
    }

    /** The VLANs enabled on any of these ports. */
    public static VlanSet enabledOn(Collection<Port> ports) {
        return ports.stream()
                .map(port -> port.config().vlans())
                .reduce(VlanSet.NONE, VlanSet::union);
    }

    @Override
    public String toString() {
        return ports.get(0).toString();
    }
}
