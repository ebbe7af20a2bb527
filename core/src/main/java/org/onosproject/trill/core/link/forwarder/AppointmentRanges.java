package org.onosproject.trill.core.link.forwarder;

import java.util.ArrayList;
import java.util.List;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.AppointedRange;
import org.onosproject.trill.core.packet.ImmutableAppointedRange;

/**
 * Encodes a link's appointments in the fewest ranges that the appointees will interpret correctly
 * (section 2.2.1).
 */
public final class AppointmentRanges {
    /** Section 2.2.3 advises against more appointees than this. */
    public static final int ADVISED_APPOINTEES = 65;

    /** Two ranges for each of 83 appointees fill the 1,000 bytes that section 2.2.3 allows. */
    static final int MAX_RANGES = 166;

    /** A range of this VLAN ID alone appoints nobody for anything. */
    private static final int RESERVED_VLAN = 0xFFF;

    private AppointmentRanges() {}

    /**
     * The appointments of RBridges other than the DRB. Our own RBridges need no Hello to learn
     * theirs, so those are left out if they would not all fit.
     */
    public static List<AppointedRange> of(Link link, Port drb) {
        List<AppointedRange> ranges = new ArrayList<>();
        link.foreignAppointments()
                .forEach(
                        (nickname, vlans) ->
                                ranges.addAll(
                                        compress(nickname, vlans, enabledAt(link, nickname))));
        List<AppointedRange> ours = new ArrayList<>();
        link.byRBridge()
                .forEach(
                        (rbridge, ports) -> {
                            if (rbridge != drb.rbridge()) {
                                ours.addAll(
                                        compress(
                                                rbridge.nickname(),
                                                Appointer.held(ports),
                                                Link.enabledOn(ports)));
                            }
                        });
        if (ranges.size() + ours.size() <= MAX_RANGES) {
            ranges.addAll(ours);
        }
        if (ranges.isEmpty()) {
            // A Hello with no appointment revokes nothing, so the DRB appoints itself.
            int own =
                    drb.gates().appointed().isEmpty()
                            ? RESERVED_VLAN
                            : drb.gates().appointed().first();
            ranges.add(ImmutableAppointedRange.of(drb.rbridge().nickname(), own, own));
        }
        return ranges;
    }

    /** How many RBridges other than the DRB are appointed. */
    public static long appointees(Link link) {
        return link.foreignAppointments().size()
                + link.ports().stream()
                        .filter(port -> !port.gates().appointed().isEmpty())
                        .map(Port::rbridge)
                        .filter(
                                rbridge ->
                                        link.ownDrb()
                                                .filter(drb -> drb.rbridge() != rbridge)
                                                .isPresent())
                        .distinct()
                        .count();
    }

    private static VlanSet enabledAt(Link link, Nickname nickname) {
        return link.externalNeighbors().stream()
                .filter(each -> nickname.equals(each.nickname()))
                .map(ExternalNeighbor::enabledVlans)
                .reduce(VlanSet.NONE, VlanSet::union);
    }

    /** A range may span VLANs that the appointee has not enabled, since it will not take those. */
    static List<AppointedRange> compress(Nickname appointee, VlanSet appointed, VlanSet enabled) {
        VlanSet forbidden = enabled.minus(appointed);
        List<AppointedRange> ranges = new ArrayList<>();
        int first = appointed.first();
        while (first != VlanSet.NO_VLAN) {
            int barrier =
                    forbidden.after(first) == VlanSet.NO_VLAN
                            ? VlanSet.MAX + 1
                            : forbidden.after(first);
            int last = first;
            int next = appointed.after(last);
            while (next != VlanSet.NO_VLAN && next < barrier) {
                last = next;
                next = appointed.after(last);
            }
            ranges.add(ImmutableAppointedRange.of(appointee, first, last));
            first = next;
        }
        return ranges;
    }
}
