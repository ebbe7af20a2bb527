package org.onosproject.trill.core.link.guard;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.LinkedListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;

/**
 * Finds the VLANs of a link that its ports map to different labels, and decides which label stays.
 */
final class MismatchFinder {
    /** The least member of a segment keeps its label. */
    private static final Comparator<PortVlan> PRECEDENCE =
            Comparator.<PortVlan, Boolean>comparing(member -> !isTenants(member))
                    .thenComparing(member -> !member.isOpen())
                    .thenComparing(
                            member -> member.isOpen() && member.port().rbridge().isSynchronized())
                    .thenComparing(
                            member -> !member.port().guard().agreed().contains(member.vlan()))
                    .thenComparing(MismatchFinder::isHearer)
                    .thenComparing(PortVlan::port, Port.ORDER)
                    .thenComparingInt(PortVlan::vlan);

    private final CampusConfig config;
    private final Link link;
    private final boolean allSynchronized;
    private final ListMultimap<Port, Mismatch> found = LinkedListMultimap.create();
    private final ListMultimap<Port, Integer> agreed = LinkedListMultimap.create();

    private MismatchFinder(CampusConfig config, Link link) {
        this.config = config;
        this.link = link;
        allSynchronized = link.ports().stream().allMatch(port -> port.rbridge().isSynchronized());
    }

    /** The mismatches that the link's ports do not have yet. It also notes the VLANs that agree. */
    static ListMultimap<Port, Mismatch> find(CampusConfig config, Link link) {
        MismatchFinder finder = new MismatchFinder(config, link);
        finder.checkUnconfiguredPorts();
        link.segments().shared().forEach(finder::check);
        finder.agreed
                .asMap()
                .forEach(
                        (port, vlans) ->
                                port.guard()
                                        .setAgreed(
                                                port.guard()
                                                        .agreed()
                                                        .union(VlanSet.copyOf(vlans))));
        return finder.found;
    }

    /** Whether nobody has chosen the port's VLANs. */
    static boolean hasDefaultVlans(CampusConfig config, ConnectPoint id) {
        PortConfig port = config.port(id);
        boolean listed = config.ports().containsKey(id);
        return port.endpoints().isEmpty()
                && !config.portsWithOwnVlans().contains(id)
                && (!listed
                        || (port.labels().isEmpty()
                                && port.vlans().equals(PortConfig.defaults().vlans())));
    }

    /** The port's VLANs that the other port does not have in the same label. */
    static VlanSet differing(PortConfig port, PortConfig other) {
        return port.vlans()
                .filter(
                        vlan ->
                                other.mode() == PortConfig.Mode.DISABLED
                                        || !other.vlans().contains(vlan)
                                        || !other.label(vlan).equals(port.label(vlan)));
    }

    /** Two plain VLANs may differ: the draft lets a LAN map one into the other. */
    static boolean conflict(Label a, Label b) {
        return !a.equals(b) && (a.isFine() || b.isFine());
    }

    /** A port that was left out of a tenant must not give that tenant's LAN a default VLAN. */
    private void checkUnconfiguredPorts() {
        Port owner =
                link.ports().stream()
                        .filter(
                                port ->
                                        port.facesStations()
                                                && !port.config().endpoints().isEmpty())
                        .findFirst()
                        .orElse(null);
        if (owner == null) {
            return;
        }
        for (Port port : link.ports()) {
            if (port.facesStations()
                    && hasDefaultVlans(config, port.id())
                    && differing(port.config(), owner.config()).intersects(port.servableVlans())) {
                boolean bothServed =
                        !port.gates().open().isEmpty()
                                && owner.gates().open().stream()
                                        .anyMatch(owner.config().endpoints()::containsKey);
                found.put(
                        port,
                        ImmutableMismatch.of(
                                VlanSet.NO_VLAN,
                                owner.id(),
                                VlanSet.NO_VLAN,
                                bothServed || !allSynchronized));
            }
        }
    }

    private void check(Set<PortVlan> segment) {
        List<PortVlan> members =
                segment.stream().filter(MismatchFinder::competes).collect(toImmutableList());
        if (members.size() < 2) {
            return;
        }
        Label first = members.get(0).label();
        if (members.stream().allMatch(member -> member.label().equals(first))) {
            members.forEach(member -> agreed.put(member.port(), member.vlan()));
            return;
        }
        PortVlan owner = Collections.min(members, PRECEDENCE);
        for (PortVlan member : members) {
            if (conflict(member.label(), owner.label())) {
                found.put(
                        member.port(),
                        ImmutableMismatch.of(
                                member.vlan(),
                                owner.port().id(),
                                owner.vlan(),
                                (member.isOpen() && owner.isOpen()) || !allSynchronized));
            }
        }
    }

    private static boolean competes(PortVlan member) {
        Port port = member.port();
        return port.facesStations()
                && port.config().vlans().contains(member.vlan())
                && !port.guard().mismatched().contains(member.vlan());
    }

    private static boolean isTenants(PortVlan member) {
        return member.port().config().endpoints().containsKey(member.vlan());
    }

    /**
     * If only one side hears the other, a station there may be repeating Hellos that it has seen.
     */
    private static boolean isHearer(PortVlan member) {
        return member.port().hears().stream()
                .flatMap(each -> each.joinedVlans().pairs().stream())
                .anyMatch(pair -> pair.arrived() == member.vlan());
    }
}
