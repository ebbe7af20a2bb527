package org.onosproject.trill.core.packet;

import static org.onosproject.trill.core.packet.MalformedFrameException.require;

import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onlab.packet.IpAddress;
import org.onosproject.trill.core.packet.GroupMessage.Kind;

/** Decodes IGMP (RFC 1112, 2236, 3376), MLD (RFC 2710, 3810) and router discovery (RFC 4286). */
final class GroupMessageReader {
    private static final int HOP_BY_HOP = 0;
    private static final int IGMP = 2;
    private static final int ICMPV6 = 58;
    private static final int DESTINATION_OPTIONS = 60;

    private static final int IGMP_QUERY = 0x11;
    private static final int IGMP_V1_REPORT = 0x12;
    private static final int IGMP_V2_REPORT = 0x16;
    private static final int IGMP_LEAVE = 0x17;
    private static final int IGMP_V3_REPORT = 0x22;
    private static final int IGMP_ADVERTISEMENT = 0x30;

    private static final int MLD_QUERY = 130;
    private static final int MLD_V1_REPORT = 131;
    private static final int MLD_DONE = 132;
    private static final int MLD_V2_REPORT = 143;
    private static final int MLD_ADVERTISEMENT = 151;
    private static final Set<Integer> MLD_TYPES =
            Set.of(MLD_QUERY, MLD_V1_REPORT, MLD_DONE, MLD_V2_REPORT, MLD_ADVERTISEMENT, 152, 153);

    private static final int MODE_IS_INCLUDE = 1;
    private static final int MODE_IS_EXCLUDE = 2;
    private static final int CHANGE_TO_INCLUDE = 3;
    private static final int CHANGE_TO_EXCLUDE = 4;
    private static final int ALLOW_NEW_SOURCES = 5;

    private static final Duration IGMP_V1_RESPONSE = Duration.ofSeconds(10);

    private final ImmutableGroupMessage.Builder message = ImmutableGroupMessage.builder();
    private final IpAddress.Version version;
    private final int addressLength;
    private final ByteReader in;

    private GroupMessageReader(IpAddress.Version version, byte[] source, ByteReader in) {
        this.version = version;
        this.addressLength = source.length;
        this.in = in;
        message.source(IpAddress.valueOf(version, source));
    }

    static Optional<GroupMessage> readIpv4(byte[] packet) throws MalformedFrameException {
        if (packet.length < 20 || (packet[0] & 0xF0) != 0x40 || packet[9] != IGMP) {
            return Optional.empty();
        }
        ByteReader ip = new ByteReader(packet, "the IPv4 packet");
        ByteReader header = ip.slice(4 * (packet[0] & 0xF), "the IPv4 header");
        int headerLength = header.remaining();
        require(InternetChecksum.of(header.rest()) == 0, "the IPv4 checksum is wrong");
        header.skip(2);
        ByteReader igmp = ip.slice(header.u16() - headerLength, "the IGMP message");
        require((header.u32() & 0x3FFF) == 0, "the IGMP message is a fragment");
        header.skip(4);
        byte[] source = header.bytes(4);
        header.skip(4);
        require(InternetChecksum.of(igmp.rest()) == 0, "the IGMP checksum is wrong");
        return Optional.of(new GroupMessageReader(IpAddress.Version.INET, source, igmp).igmp());
    }

    static Optional<GroupMessage> readIpv6(byte[] packet) throws MalformedFrameException {
        if (packet.length < 40 || (packet[0] & 0xF0) != 0x60) {
            return Optional.empty();
        }
        int next = packet[6] & 0xFF;
        int start = 40;
        while ((next == HOP_BY_HOP || next == DESTINATION_OPTIONS) && start + 2 <= packet.length) {
            next = packet[start] & 0xFF;
            start += 8 + 8 * (packet[start + 1] & 0xFF);
        }
        if (next != ICMPV6 || start >= packet.length || !MLD_TYPES.contains(packet[start] & 0xFF)) {
            return Optional.empty();
        }
        ByteReader ip = new ByteReader(packet, "the IPv6 packet");
        ip.skip(4);
        int length = ip.u16() - (start - 40);
        ip.skip(2);
        byte[] source = ip.bytes(16);
        byte[] destination = ip.bytes(16);
        ip.skip(start - 40);
        ByteReader mld = ip.slice(length, "the MLD message");
        byte[] pseudoHeader = new ByteWriter().u32(length).u32(ICMPV6).toBytes();
        require(
                InternetChecksum.of(source, destination, pseudoHeader, mld.rest()) == 0,
                "the MLD checksum is wrong");
        return Optional.of(new GroupMessageReader(IpAddress.Version.INET6, source, mld).mld());
    }

    private GroupMessage igmp() throws MalformedFrameException {
        int type = in.u8();
        int code = in.u8();
        in.skip(2);
        switch (type) {
            case IGMP_QUERY:
                // Only a version 3 query has more than a group, and a floating-point code.
                long tenths = in.remaining() > addressLength ? expand(code, 4) : code;
                boolean version1 = code == 0 && in.remaining() == addressLength;
                return query(version1 ? IGMP_V1_RESPONSE : Duration.ofMillis(100 * tenths));
            case IGMP_V1_REPORT:
            case IGMP_V2_REPORT:
                return message.kind(Kind.REPORT).addJoined(group()).build();
            case IGMP_LEAVE:
                return message.kind(Kind.REPORT).addLeft(group()).build();
            case IGMP_V3_REPORT:
                in.skip(2);
                return records(in.u16());
            case IGMP_ADVERTISEMENT:
                return advertisement();
            default:
                return message.kind(Kind.OTHER).build();
        }
    }

    private GroupMessage mld() throws MalformedFrameException {
        int type = in.u8();
        in.skip(3); // The code and the checksum.
        switch (type) {
            case MLD_QUERY:
                int delay = in.u16();
                in.skip(2);
                return query(
                        Duration.ofMillis(
                                in.remaining() > addressLength ? expand(delay, 12) : delay));
            case MLD_V1_REPORT:
                in.skip(4);
                return message.kind(Kind.REPORT).addJoined(group()).build();
            case MLD_DONE:
                in.skip(4);
                return message.kind(Kind.REPORT).addLeft(group()).build();
            case MLD_V2_REPORT:
                in.skip(2);
                return records(in.u16());
            case MLD_ADVERTISEMENT:
                return advertisement();
            default:
                return message.kind(Kind.OTHER).build();
        }
    }

    private GroupMessage query(Duration maxResponse) throws MalformedFrameException {
        IpAddress group = IpAddress.valueOf(version, in.bytes(addressLength));
        if (!group.isZero()) {
            message.group(multicast(group));
        }
        if (in.hasMore()) {
            in.skip(2); // The flags and the query interval.
            in.skip(in.u16() * addressLength);
        }
        return message.kind(Kind.QUERY).maxResponse(maxResponse).build();
    }

    private GroupMessage advertisement() throws MalformedFrameException {
        in.skip(4);
        return message.kind(Kind.ROUTER_ADVERTISEMENT).build();
    }

    /**
     * Only "include nothing" is a leave. Blocking sources says nothing about the others, so it
     * neither joins nor leaves. The last record about a group stands.
     */
    private GroupMessage records(int count) throws MalformedFrameException {
        Map<IpAddress, Boolean> wanted = new LinkedHashMap<>();
        for (int i = 0; i < count; i++) {
            int type = in.u8();
            int auxiliaryWords = in.u8();
            int sources = in.u16();
            IpAddress group = group();
            in.skip(sources * addressLength + 4 * auxiliaryWords);
            if (type == MODE_IS_INCLUDE || type == CHANGE_TO_INCLUDE) {
                wanted.put(group, sources > 0);
            } else if (type == MODE_IS_EXCLUDE
                    || type == CHANGE_TO_EXCLUDE
                    || (type == ALLOW_NEW_SOURCES && sources > 0)) {
                wanted.put(group, true);
            }
        }
        return message.kind(Kind.REPORT)
                .joined(Maps.filterValues(wanted, Boolean.TRUE::equals).keySet())
                .left(Maps.filterValues(wanted, Boolean.FALSE::equals).keySet())
                .build();
    }

    private IpAddress group() throws MalformedFrameException {
        return multicast(IpAddress.valueOf(version, in.bytes(addressLength)));
    }

    private static IpAddress multicast(IpAddress group) throws MalformedFrameException {
        require(group.isMulticast(), "the group is not a multicast address");
        return group;
    }

    /** The floating-point codes of RFC 3376 section 4.1.1 and RFC 3810 section 5.1.3. */
    private static long expand(int code, int mantissaBits) {
        int one = 1 << mantissaBits;
        int exponent = (code >> mantissaBits) & 7;
        return code < one << 3 ? code : (long) ((code & (one - 1)) | one) << (exponent + 3);
    }
}
