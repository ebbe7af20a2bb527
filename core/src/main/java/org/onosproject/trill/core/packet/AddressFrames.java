package org.onosproject.trill.core.packet;

import static org.onosproject.trill.core.packet.AddressMessage.QUERIER;
import static org.onosproject.trill.core.packet.AddressMessageReader.ADVERTISEMENT;
import static org.onosproject.trill.core.packet.AddressMessageReader.ARP;
import static org.onosproject.trill.core.packet.AddressMessageReader.ARP_REPLY;
import static org.onosproject.trill.core.packet.AddressMessageReader.ARP_REQUEST;
import static org.onosproject.trill.core.packet.AddressMessageReader.ARP_TYPES;
import static org.onosproject.trill.core.packet.AddressMessageReader.HOP_LIMIT;
import static org.onosproject.trill.core.packet.AddressMessageReader.ICMPV6;
import static org.onosproject.trill.core.packet.AddressMessageReader.OVERRIDE;
import static org.onosproject.trill.core.packet.AddressMessageReader.ROUTER;
import static org.onosproject.trill.core.packet.AddressMessageReader.SOLICITATION;
import static org.onosproject.trill.core.packet.AddressMessageReader.SOLICITED;
import static org.onosproject.trill.core.packet.AddressMessageReader.SOURCE_MAC_OPTION;
import static org.onosproject.trill.core.packet.AddressMessageReader.TARGET_MAC_OPTION;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.onlab.packet.IPv6;
import org.onlab.packet.IpAddress;
import org.onlab.packet.MacAddress;

/** Writes the queries and answers of ARP suppression, without tags. */
public final class AddressFrames {
    /**
     * The sender of a query to an IPv4 address's owner: the dummy address of RFC 7600. With zero,
     * an owner that has just restarted would take the query for a rival's probe (RFC 5227).
     */
    public static final IpAddress IPV4_QUERIER = IpAddress.valueOf("192.0.0.8");

    /** The link-local address of {@link AddressMessage#QUERIER}. */
    public static final IpAddress IPV6_QUERIER = ipv6(IPv6.getLinkLocalAddress(QUERIER.toBytes()));

    private static final IpAddress NO_ADDRESS = IpAddress.valueOf(0);
    private static final int MIN_PAYLOAD = 46;
    private static final long IPV6_VERSION = 6L << 28;

    private AddressFrames() {}

    /**
     * Asks every station whether it has the address. A proxy answers no ARP probe, and many routers
     * no sender from another subnet, so IPv4 needs both.
     */
    public static List<EthernetFrame> queriesToAll(IpAddress address) {
        EthernetFrame query = query(address, MacAddress.BROADCAST);
        return address.isIp4()
                ? List.of(
                        arp(MacAddress.BROADCAST, QUERIER, ARP_REQUEST, NO_ADDRESS, address), query)
                : List.of(query);
    }

    /**
     * Asks the owner whether it still has the address. A solicitation goes to its group even so,
     * because the answer to a unicast one need not have the override flag.
     */
    public static EthernetFrame query(IpAddress address, MacAddress owner) {
        return address.isIp4()
                ? arp(owner, QUERIER, ARP_REQUEST, IPV4_QUERIER, address)
                : solicitation(address);
    }

    /** What the owner would answer to a request. */
    public static EthernetFrame answer(AddressMessage request, MacAddress owner, boolean router) {
        IpAddress address = request.target();
        if (address.isIp4()) {
            return arp(request.senderMac(), owner, ARP_REPLY, address, request.sender());
        }
        int flags = ByteWriter.bitIf(router, ROUTER) | SOLICITED | OVERRIDE;
        byte[] icmp = icmp(ADVERTISEMENT, flags, address, TARGET_MAC_OPTION, owner);
        return packet(request.senderMac(), owner, address, request.sender(), icmp);
    }

    /** Whether a request goes to the address to which resolution sends one. */
    public static boolean isResolution(EthernetFrame frame, AddressMessage request) {
        return frame.destination()
                .equals(request.target().isIp4() ? MacAddress.BROADCAST : group(request.target()));
    }

    private static EthernetFrame arp(
            MacAddress to, MacAddress from, int operation, IpAddress sender, IpAddress target) {
        ByteWriter out = new ByteWriter().u48(ARP_TYPES).u16(operation);
        out.mac(from).bytes(sender.toOctets());
        out.mac(operation == ARP_REPLY ? to : MacAddress.ZERO).bytes(target.toOctets());
        return ImmutableEthernetFrame.of(
                to, from, List.of(), ARP, Arrays.copyOf(out.toBytes(), MIN_PAYLOAD));
    }

    private static EthernetFrame solicitation(IpAddress address) {
        return packet(
                group(address),
                QUERIER,
                IPV6_QUERIER,
                ipv6(IPv6.getSolicitNodeAddress(address.toOctets())),
                icmp(SOLICITATION, 0, address, SOURCE_MAC_OPTION, QUERIER));
    }

    private static MacAddress group(IpAddress address) {
        return MacAddress.valueOf(
                IPv6.getMCastMacAddress(IPv6.getSolicitNodeAddress(address.toOctets())));
    }

    private static byte[] icmp(int type, int flags, IpAddress target, int option, MacAddress mac) {
        ByteWriter out = new ByteWriter().u8(type).u24(0).u8(flags).u24(0);
        return out.bytes(target.toOctets()).u8(option).u8(1).mac(mac).toBytes();
    }

    private static EthernetFrame packet(
            MacAddress to, MacAddress from, IpAddress source, IpAddress destination, byte[] icmp) {
        ByteBuffer.wrap(icmp)
                .putChar(2, (char) AddressMessageReader.checksum(source, destination, icmp));
        ByteWriter out = new ByteWriter().u32(IPV6_VERSION).u16(icmp.length);
        out.u8(ICMPV6).u8(HOP_LIMIT).bytes(source.toOctets()).bytes(destination.toOctets());
        return ImmutableEthernetFrame.of(
                to, from, List.of(), EthernetFrame.IPV6, out.bytes(icmp).toBytes());
    }

    private static IpAddress ipv6(byte[] octets) {
        return IpAddress.valueOf(IpAddress.Version.INET6, octets);
    }
}
