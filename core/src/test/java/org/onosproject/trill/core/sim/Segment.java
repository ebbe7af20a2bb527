package org.onosproject.trill.core.sim;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;

/** A cable, or a bridged LAN, with the faults that a test gives it. */
public final class Segment {
    final boolean cable;

    /** Whether a frame gets from one port to another. */
    public BiPredicate<SimPort, SimPort> passes = (from, to) -> true;

    /** The only VLANs whose tagged frames it carries. */
    public VlanSet carried = VlanSet.ALL;

    public int mtu = 1700;

    /** It passes probes, and no encapsulated frame. */
    public boolean filtersTrillData;

    public Predicate<EthernetFrame> loses = frame -> false;

    /** The frames that it sends back to the port that they came from. */
    public Predicate<EthernetFrame> reflects = frame -> false;

    private final Map<Integer, Integer> swapped = new HashMap<>();
    private final Set<SimPort> behindSwap = new HashSet<>();

    Segment(boolean cable) {
        this.cable = cable;
    }

    /** Puts a bridge in front of the port that exchanges two VLAN IDs. */
    public void swapVlans(SimPort port, int a, int b) {
        behindSwap.add(port);
        swapped.put(a, b);
        swapped.put(b, a);
    }

    /** The VLAN in which a frame arrives. */
    public int arrivesAs(SimPort from, SimPort to, int vlan) {
        return behindSwap.contains(from) == behindSwap.contains(to)
                ? vlan
                : swapped.getOrDefault(vlan, vlan);
    }

    Optional<EthernetFrame> carry(SimPort from, SimPort to, EthernetFrame frame) {
        if (!passes.test(from, to)
                || loses.test(frame)
                || frame.payload().length > mtu
                || (filtersTrillData && frame.ethertype() == ControlFrames.TRILL_ETHERTYPE)
                || (!cable && frame.destination().equals(ControlFrames.NEAREST_BRIDGE))) {
            return Optional.empty();
        }
        if (frame.tags().isEmpty()) {
            return Optional.of(frame);
        }
        int vlan = frame.tags().get(0).vlan();
        int arrival = arrivesAs(from, to, vlan);
        return Optional.of(arrival == vlan ? frame : Frames.tagged(frame, arrival))
                .filter(each -> carried.contains(vlan));
    }
}
