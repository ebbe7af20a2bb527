package org.onosproject.trill.core.link.model;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.trill.api.VlanSet;

/** The VLANs that one port has seen its LAN map into each other (RFC 6439 section 2.4). */
public final class VlanMappingTable {
    /** Past this many pairs, every VLAN counts as mapped into every other. */
    private static final int LIMIT = 256;

    private final Map<VlanSet, Long> expiry = new LinkedHashMap<>();

    public Set<VlanSet> all() {
        return expiry.keySet();
    }

    /** Records a mapping until the given time. Returns true if it is new. */
    public boolean seen(VlanSet vlans, long until) {
        boolean fits = expiry.size() < LIMIT || expiry.containsKey(vlans);
        return expiry.put(fits ? vlans : VlanSet.ALL, until) == null;
    }

    public void clear() {
        expiry.clear();
    }

    public boolean expire(long time) {
        return expiry.values().removeIf(until -> until <= time);
    }

    /** Joins sets that overlap, so that the result is disjoint. */
    public static List<VlanSet> join(Stream<VlanSet> sets) {
        List<VlanSet> joined = new ArrayList<>();
        sets.forEach(
                set -> {
                    VlanSet whole = closure(set, joined);
                    joined.removeIf(set::intersects);
                    joined.add(whole);
                });
        return joined;
    }

    /** The VLANs given, and all that the disjoint sets map them into. */
    public static VlanSet closure(VlanSet vlans, List<VlanSet> sets) {
        return sets.stream().filter(vlans::intersects).reduce(vlans, VlanSet::union);
    }
}
