package org.onosproject.trill.core.packet;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.immutables.value.Value;
import org.onlab.packet.IpAddress;
import org.onlab.packet.MacAddress;

/** An IGMP, MLD or multicast router discovery message, as a snooping switch sees it (RFC 4541). */
@Value.Immutable
public interface GroupMessage {
    /** What the message means to a snooper. */
    enum Kind {
        QUERY,
        /** A report of any version, a leave or a done. */
        REPORT,
        ROUTER_ADVERTISEMENT,
        /** To be flooded: a router solicitation or termination, or an unknown type of IGMP. */
        OTHER
    }

    Kind kind();

    /** Unspecified (all zeros) from a proxy, or from a host that has no address yet. */
    IpAddress source();

    default boolean ipv6() {
        return source().isIp6();
    }

    /** The groups from which the sender wants something, whatever the sources. */
    List<IpAddress> joined();

    /**
     * The groups from which the sender may want nothing more. Others behind its port may still
     * listen.
     */
    List<IpAddress> left();

    /** The group that a query asks about. Empty for a general query. */
    Optional<IpAddress> group();

    /** How long a listener may take to answer a query. */
    @Value.Default
    default Duration maxResponse() {
        return Duration.ZERO;
    }

    /** Empty if the frame holds no such message. */
    static Optional<GroupMessage> parse(EthernetFrame frame) throws MalformedFrameException {
        switch (frame.ethertype()) {
            case EthernetFrame.IPV4:
                return GroupMessageReader.readIpv4(frame.payload());
            case EthernetFrame.IPV6:
                return GroupMessageReader.readIpv6(frame.payload());
            default:
                return Optional.empty();
        }
    }

    /** The Ethernet address of a group (RFC 1112 section 6.4, RFC 2464 section 7). */
    static MacAddress macOf(IpAddress group) {
        byte[] octets = group.toOctets();
        long low = Integer.toUnsignedLong(ByteBuffer.wrap(octets).getInt(octets.length - 4));
        return MacAddress.valueOf(
                group.isIp6() ? 0x3333_0000_0000L | low : 0x0100_5E00_0000L | (low & 0x7F_FFFF));
    }
}
