package org.onosproject.trill.core.link.model;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.VlanSet;

/** The foreign RBridges that one port hears, and what their DRB has appointed us for. */
public final class NeighborTable {
    /** More than the 84 RBridges that the draft allows for on one link. */
    public static final int LIMIT = 128;

    private final Map<Candidate, ExternalNeighbor> known = new LinkedHashMap<>();
    private final Map<Candidate, Long> expiry = new HashMap<>();
    private @Nullable Candidate appointer;
    private VlanSet granted = VlanSet.NONE;

    public Collection<ExternalNeighbor> all() {
        return Collections.unmodifiableCollection(known.values());
    }

    public Optional<ExternalNeighbor> find(Candidate port) {
        return Optional.ofNullable(known.get(key(port)));
    }

    public boolean hasRoomFor(Candidate port) {
        return known.size() < LIMIT || known.containsKey(key(port));
    }

    /** Adds or refreshes a neighbour. Returns true if it is new or has changed. */
    public boolean heard(ExternalNeighbor neighbor, long time) {
        Candidate key = key(neighbor.candidate());
        expiry.put(key, time + neighbor.holdingTime() * 1000L);
        return !neighbor.equals(known.put(key, neighbor));
    }

    /** Removes the neighbours whose Holding Time has run out. Returns true if there were any. */
    public boolean expire(long time) {
        return expiry.values().removeIf(until -> until <= time)
                && known.keySet().retainAll(expiry.keySet());
    }

    public void clear() {
        known.clear();
        expiry.clear();
        revoke();
    }

    public VlanSet granted() {
        return granted;
    }

    public @Nullable Candidate appointer() {
        return appointer;
    }

    /** Records the VLANs that a foreign DRB has appointed us for. Returns true if they changed. */
    public boolean grant(Candidate drb, VlanSet vlans) {
        boolean changed = !vlans.equals(granted);
        appointer = drb;
        granted = vlans;
        return changed;
    }

    /** RFC 6439 section 2.3: disabling a VLAN cancels the appointment; enabling it makes none. */
    void limitGrantTo(VlanSet enabled) {
        granted = granted.intersect(enabled);
    }

    public void revoke() {
        appointer = null;
        granted = VlanSet.NONE;
    }

    private static Candidate key(Candidate port) {
        return ImmutableCandidate.copyOf(port).withPriority(0);
    }
}
