package org.onosproject.trill.core.link.model;

import com.google.common.collect.Collections2;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.VlanSet;

/** The foreign RBridges that one port hears, and what their DRB has appointed us for. */
public final class NeighborTable {
    /** More than the 84 RBridges that the draft allows for on one link. */
    public static final int LIMIT = 128;

    private final Map<Candidate, ExternalNeighbor> known = new LinkedHashMap<>();
    private final Map<Candidate, Long> expiry = new HashMap<>();
    private final Map<Candidate, Long> designatedExpiry = new HashMap<>();
    private @Nullable Candidate appointer;
    private VlanSet granted = VlanSet.NONE;

    public Collection<ExternalNeighbor> all() {
        return Collections.unmodifiableCollection(known.values());
    }

    public Optional<ExternalNeighbor> find(Candidate port) {
        return Optional.ofNullable(known.get(key(port)));
    }

    /** Whether any neighbour has this address. */
    public boolean contains(MacAddress mac) {
        return known.keySet().stream().anyMatch(port -> port.mac().equals(mac));
    }

    /**
     * Returns false if the table is full of neighbours that outrank the port. Otherwise the lowest
     * makes way (RFC 7177 section 3.6).
     */
    public boolean makeRoomFor(Candidate port, int limit) {
        if (known.size() < limit || known.containsKey(key(port))) {
            return true;
        }
        Candidate lowest =
                Collections.min(
                        Collections2.transform(known.values(), ExternalNeighbor::candidate));
        if (lowest.compareTo(port) > 0) {
            return false;
        }
        Stream.of(known, expiry, designatedExpiry).forEach(map -> map.remove(key(lowest)));
        return true;
    }

    /** Restarts the timer that only Hellos on the Designated VLAN restart. */
    public void heardOnDesignatedVlan(ExternalNeighbor neighbor, long time) {
        designatedExpiry.put(key(neighbor.candidate()), time + neighbor.holdingTime() * 1000L);
    }

    /** Adds or refreshes a neighbour. Returns true if it is new or has changed. */
    public boolean heard(ExternalNeighbor neighbor, long time) {
        Candidate key = key(neighbor.candidate());
        expiry.put(key, time + neighbor.holdingTime() * 1000L);
        return !neighbor.equals(known.put(key, neighbor));
    }

    /**
     * Removes the neighbours whose Holding Time has run out. One that is still heard on other VLANs
     * than the Designated VLAN stays, but is no longer two-way. Returns true if anything changed.
     */
    public boolean expire(long time) {
        boolean any =
                expiry.values().removeIf(until -> until <= time)
                        && known.keySet().retainAll(expiry.keySet());
        designatedExpiry.values().removeIf(until -> until <= time);
        for (Map.Entry<Candidate, ExternalNeighbor> each : known.entrySet()) {
            if (each.getValue().onDesignatedVlan()
                    && !designatedExpiry.containsKey(each.getKey())) {
                each.setValue(
                        ImmutableExternalNeighbor.copyOf(each.getValue())
                                .withOnDesignatedVlan(false)
                                .withTwoWay(false));
                any = true;
            }
        }
        return any;
    }

    public void clear() {
        known.clear();
        expiry.clear();
        designatedExpiry.clear();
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
