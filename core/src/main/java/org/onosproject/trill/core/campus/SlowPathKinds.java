package org.onosproject.trill.core.campus;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.EvictingQueue;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import com.google.common.io.BaseEncoding;
import com.google.common.primitives.Shorts;
import java.util.Optional;
import java.util.Queue;
import org.onosproject.trill.core.packet.AddressMessage;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;

/**
 * Samples the kinds of frame that one port has lately sent to the slow path. A meter does not
 * report what it drops, but the frames that it passes are a sample of the same traffic.
 */
final class SlowPathKinds {
    private static final int SAMPLE = 128;
    private static final int MOST_NAMED = 3;

    private static final int IPV4_PROTOCOL_OFFSET = 9;
    private static final int IPV6_NEXT_HEADER_OFFSET = 6;
    private static final int HOP_BY_HOP = 0;
    private static final int IGMP = 2;
    private static final int ICMPV6 = 58;

    private final Queue<String> latest = EvictingQueue.create(SAMPLE);

    void add(EthernetFrame frame) {
        latest.add(kind(frame));
    }

    /** The commonest kinds. Those far behind the first are left out. */
    Optional<String> commonest() {
        Multiset<String> kinds = Multisets.copyHighestCountFirst(ImmutableMultiset.copyOf(latest));
        return kinds.entrySet().stream()
                .findFirst()
                .map(
                        first ->
                                kinds.entrySet().stream()
                                        .filter(each -> 4 * each.getCount() >= first.getCount())
                                        .limit(MOST_NAMED)
                                        .map(Multiset.Entry::getElement)
                                        .collect(joining(", ")));
    }

    private static String kind(EthernetFrame frame) {
        int type = frame.ethertype();
        if (type <= EthernetFrame.MAX_LENGTH) {
            return "LLC";
        }
        if (type == ControlFrames.TRILL_ETHERTYPE) {
            return "TRILL Data";
        }
        if (frame.tags().size() > 1) {
            return "frames with extra tags";
        }
        if (AddressMessage.parse(frame).isPresent()) {
            return type == EthernetFrame.IPV6 ? "neighbour discovery" : "ARP";
        }
        if (type == EthernetFrame.IPV4 && has(frame, IPV4_PROTOCOL_OFFSET, IGMP)) {
            return "IGMP";
        }
        if (type == EthernetFrame.IPV6
                && frame.destination().isMulticast()
                && (has(frame, IPV6_NEXT_HEADER_OFFSET, HOP_BY_HOP)
                        || has(frame, IPV6_NEXT_HEADER_OFFSET, ICMPV6))) {
            return "MLD";
        }
        return "Ethertype 0x" + BaseEncoding.base16().encode(Shorts.toByteArray((short) type));
    }

    private static boolean has(EthernetFrame frame, int offset, int value) {
        byte[] payload = frame.payload();
        return payload.length > offset && payload[offset] == value;
    }
}
