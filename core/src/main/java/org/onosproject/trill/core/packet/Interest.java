package org.onosproject.trill.core.packet;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;

/** A range of VLANs (INT-VLAN) or of labels (INT-LABEL) for which an RBridge is forwarder. */
@Value.Immutable
public interface Interest {
    @Value.Parameter
    Label first();

    /** Of the same kind as the first, and included. */
    @Value.Parameter
    Label last();

    /** M4: there is an IPv4 multicast router, so all IPv4 multicast is wanted. */
    @Value.Parameter
    boolean ipv4Router();

    /** M6: the same for IPv6. */
    @Value.Parameter
    boolean ipv6Router();

    /** How often forwarder status was lost. A rise tells others to forget the stations here. */
    @Value.Default
    default long lostCounter() {
        return 0;
    }

    /** The spanning tree roots on the links. */
    List<MacAddress> rootBridges();

    /** The fewest ranges that hold just these VLANs and labels, in ascending order. */
    static List<ImmutableInterest> ranges(
            Collection<Label> labels, boolean ipv4Router, boolean ipv6Router) {
        List<ImmutableInterest> ranges = new ArrayList<>();
        for (Label label : new TreeSet<>(labels)) {
            int end = ranges.size() - 1;
            if (end >= 0 && follows(ranges.get(end).last(), label)) {
                ranges.set(end, ranges.get(end).withLast(label));
            } else {
                ranges.add(ImmutableInterest.of(label, label, ipv4Router, ipv6Router));
            }
        }
        return ranges;
    }

    private static boolean follows(Label previous, Label next) {
        return previous.isFine()
                ? next.value() == previous.value() + 1
                : !next.isFine() && next.high() == previous.high() + 1;
    }

    @Value.Check
    default void check() {
        checkArgument(
                first().isFine() == last().isFine() && first().compareTo(last()) <= 0,
                "%s to %s is not a range",
                first(),
                last());
    }
}
