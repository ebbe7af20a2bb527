package org.onosproject.trill.core.link.model;

import static java.util.Comparator.comparingInt;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.onosproject.trill.api.VlanSet;

/**
 * The VLANs in which one port hears another. A tenant's station can repeat our Hellos on another
 * port, but only in its own VLAN. So on a guarded link a Hello joins only the VLANs that it
 * crossed.
 */
public final class JoinedVlans {
    /**
     * Ports that hear each other in this many VLANs count as joined in all. A tenant has one VLAN
     * on a port, so it cannot cause that. The bound keeps every pair in each round of Hellos.
     */
    private static final int WHOLE_LINK = HelloSchedule.VLANS_PER_ROUND;

    /** Each pair costs a Hello in each round. */
    public static final int LIMIT = 256;

    private final Port receiver;
    private final Port sender;
    private final Map<VlanPair, LastHeard> pairs =
            new TreeMap<>(comparingInt(VlanPair::sent).thenComparingInt(VlanPair::arrived));
    private boolean whole;

    JoinedVlans(Port receiver, Port sender) {
        this.receiver = receiver;
        this.sender = sender;
    }

    /** The joined VLANs. If the link is whole, these are only those that the LAN renumbers. */
    public Set<VlanPair> pairs() {
        return Collections.unmodifiableSet(pairs.keySet());
    }

    /** Whether the LAN may join further VLANs, which are not followed. */
    boolean isFull() {
        return pairs.size() >= LIMIT;
    }

    /** Whether each VLAN counts as joined to the VLAN with the same ID. */
    public boolean isWhole() {
        return whole;
    }

    /** This lasts as long as the adjacency, so that one lost Hello cannot part every VLAN. */
    public void presumeWhole() {
        whole = true;
        pairs.keySet().removeIf(JoinedVlans::keepsId);
    }

    private static boolean keepsId(VlanPair pair) {
        return pair.sent() == pair.arrived();
    }

    /** Notes a frame that crossed the link. Returns true if it joins VLANs that were not joined. */
    public boolean heard(int sent, int arrived) {
        VlanPair pair = ImmutableVlanPair.of(sent, arrived);
        if (!VlanSet.isVlan(sent)
                || !receiver.config().vlans().contains(arrived)
                || (whole && keepsId(pair))
                || (isFull() && !pairs.containsKey(pair))) {
            return false;
        }
        boolean news = pairs.put(pair, new LastHeard(receiver, sender)) == null;
        if (news && pairs.keySet().stream().filter(JoinedVlans::keepsId).count() >= WHOLE_LINK) {
            presumeWhole();
        }
        return news;
    }

    /** Removes and returns the pairs that have not been heard for a Holding Time. */
    public List<VlanPair> expire(long holdingTime) {
        List<VlanPair> expired = new ArrayList<>();
        pairs.forEach(
                (pair, heard) -> {
                    if (heard.isOlderThan(holdingTime)
                            && !isClosing(sender, pair.sent())
                            && !isClosing(receiver, pair.arrived())) {
                        expired.add(pair);
                    }
                });
        expired.forEach(pairs::remove);
        return expired;
    }

    /** A VLAN that was disabled gets no Hellos, although its gate may still be open. */
    private static boolean isClosing(Port port, int vlan) {
        return port.gates().closing().stream().anyMatch(each -> each.vlans().contains(vlan));
    }
}
