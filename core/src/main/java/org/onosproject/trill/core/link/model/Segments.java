package org.onosproject.trill.core.link.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onosproject.trill.api.VlanSet;

/**
 * Divides the VLANs of a link's ports into segments. A segment is a set of VLANs, on several ports,
 * between which the LAN carries frames. A VLAN that is joined to no other is a segment by itself.
 */
public final class Segments {
    static final Segments NONE = new Segments();

    private final Map<PortVlan, Set<PortVlan>> joined = new LinkedHashMap<>();

    private final Map<Port, VlanSet> inDoubt = new HashMap<>();

    private Segments() {}

    /** On a link that is not guarded, every VLAN is joined to the VLANs with its ID. */
    static Segments of(Link link) {
        Segments segments = new Segments();
        boolean guarded = link.isGuarded();
        Map<Port, Set<Port>> whole = new LinkedHashMap<>();
        for (Port port : link.ports()) {
            if (!guarded) {
                merge(whole, link.ports().get(0), port);
            }
            port.member().lag().ifPresent(lag -> merge(whole, lag.members().first(), port));
            for (Adjacency adjacency : port.hears()) {
                if (adjacency.joinedVlans().isWhole()) {
                    merge(whole, adjacency.sender(), port);
                }
                for (VlanPair pair : adjacency.joinedVlans().pairs()) {
                    if (guarded || isRenumbered(adjacency, pair)) {
                        merge(
                                segments.joined,
                                PortVlan.of(adjacency.sender(), pair.sent()),
                                PortVlan.of(port, pair.arrived()));
                    }
                }
            }
        }
        distinct(whole).forEach(segments::joinEqualIds);
        if (guarded) {
            link.ports().stream()
                    .flatMap(port -> port.hears().stream())
                    .filter(adjacency -> adjacency.joinedVlans().isFull())
                    .forEach(segments::doubt);
        }
        return segments;
    }

    /** The earlier port goes on serving, so the doubt is about the later port's VLANs. */
    private void doubt(Adjacency adjacency) {
        List<Port> ends = List.of(adjacency.sender(), adjacency.receiver());
        Port earlier = Collections.min(ends, Port.ORDER);
        Port later = Collections.max(ends, Port.ORDER);
        VlanSet unknown =
                later.config()
                        .vlans()
                        .filter(
                                vlan ->
                                        containing(PortVlan.of(later, vlan)).stream()
                                                .noneMatch(member -> member.port() == earlier));
        inDoubt.merge(later, unknown, VlanSet::union);
    }

    /**
     * The VLANs that the port may not serve, because the LAN renumbers too many to tell whether
     * another port serves them.
     */
    public VlanSet inDoubt(Port port) {
        return inDoubt.getOrDefault(port, VlanSet.NONE);
    }

    /**
     * Whether the two ports give one network different IDs. If both have both VLANs, the LAN maps
     * them into each other, and the draft's rules for that apply.
     */
    private static boolean isRenumbered(Adjacency adjacency, VlanPair pair) {
        return !adjacency.receiver().config().vlans().contains(pair.sent())
                || !adjacency.sender().config().vlans().contains(pair.arrived());
    }

    private void joinEqualIds(Set<Port> ports) {
        Map<Integer, PortVlan> first = new HashMap<>();
        for (Port port : ports) {
            for (int vlan : port.config().vlans().union(port.gates().mayBeOpen())) {
                PortVlan member = PortVlan.of(port, vlan);
                PortVlan earlier = first.putIfAbsent(vlan, member);
                if (earlier != null) {
                    merge(joined, earlier, member);
                }
            }
        }
    }

    private static <T> void merge(Map<T, Set<T>> sets, T a, T b) {
        Set<T> kept = sets.computeIfAbsent(a, key -> new LinkedHashSet<>(List.of(key)));
        if (!kept.contains(b)) {
            for (T member : sets.getOrDefault(b, Set.of(b))) {
                kept.add(member);
                sets.put(member, kept);
            }
        }
    }

    private static <T> List<Set<T>> distinct(Map<T, Set<T>> sets) {
        List<Set<T>> found = new ArrayList<>();
        sets.forEach(
                (member, set) -> {
                    if (member.equals(set.iterator().next())) {
                        found.add(set);
                    }
                });
        return found;
    }

    /** The segments that have more than one member. */
    public List<Set<PortVlan>> shared() {
        return distinct(joined);
    }

    public Set<PortVlan> containing(PortVlan member) {
        return joined.getOrDefault(member, Set.of(member));
    }
}
