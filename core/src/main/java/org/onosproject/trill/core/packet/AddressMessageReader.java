package org.onosproject.trill.core.packet;

import static org.onosproject.trill.core.packet.MalformedFrameException.require;

import org.onlab.packet.IpAddress;

/** Reads ARP, and neighbour discovery with the checks of RFC 4861 section 7.1. */
final class AddressMessageReader {
    static final int ARP = 0x0806;

    /** The hardware type, the protocol type and their lengths, for IPv4 on Ethernet. */
    static final long ARP_TYPES = 0x0001_0800_06_04L;

    static final int ARP_REQUEST = 1;
    static final int ARP_REPLY = 2;

    static final int ICMPV6 = 58;
    static final int HOP_LIMIT = 255;
    static final int SOLICITATION = 135;
    static final int ADVERTISEMENT = 136;
    static final int ROUTER = 0x80;
    static final int SOLICITED = 0x40;
    static final int OVERRIDE = 0x20;
    static final int SOURCE_MAC_OPTION = 1;
    static final int TARGET_MAC_OPTION = 2;

    /** The hardware type of IEEE 802, which stations take for Ethernet. */
    private static final long IEEE_802_TYPES = 0x0006_0800_06_04L;

    private static final int OPTION_UNIT = 8;

    private AddressMessageReader() {}

    static AddressMessage read(EthernetFrame frame) throws MalformedFrameException {
        require(frame.tags().size() <= 1, "the message belongs to an inner VLAN");
        return frame.ethertype() == ARP ? arp(frame) : neighbourDiscovery(frame);
    }

    private static AddressMessage arp(EthernetFrame frame) throws MalformedFrameException {
        ByteReader in = new ByteReader(frame.payload(), "the ARP message");
        long types = in.u48();
        require(types == ARP_TYPES || types == IEEE_802_TYPES, "it is not for IPv4 on Ethernet");
        int operation = in.u16();
        require(operation == ARP_REQUEST || operation == ARP_REPLY, "the operation is unknown");
        ImmutableAddressMessage.Builder message =
                ImmutableAddressMessage.builder()
                        .isRequest(operation == ARP_REQUEST)
                        .senderMac(in.mac())
                        .sender(IpAddress.valueOf(IpAddress.Version.INET, in.bytes(4)));
        in.mac();
        return message.target(IpAddress.valueOf(IpAddress.Version.INET, in.bytes(4))).build();
    }

    private static AddressMessage neighbourDiscovery(EthernetFrame frame)
            throws MalformedFrameException {
        ByteReader ip = new ByteReader(frame.payload(), "the IPv6 packet");
        require(frame.ethertype() == EthernetFrame.IPV6 && ip.u32() >> 28 == 6, "it is not IPv6");
        int length = ip.u16();
        require(ip.u8() == ICMPV6 && ip.u8() == HOP_LIMIT, "it is not neighbour discovery");
        IpAddress source = ipv6(ip);
        IpAddress destination = ipv6(ip);
        ByteReader in = ip.slice(length, "the ICMPv6 message");
        require(checksum(source, destination, in.rest()) == 0, "the ICMPv6 checksum is wrong");
        int type = in.u8();
        require((type == SOLICITATION || type == ADVERTISEMENT) && in.u8() == 0, "wrong type");
        in.skip(2);
        int flags = in.u8();
        in.skip(3);
        IpAddress target = ipv6(in);
        require(!target.isMulticast(), "the target is a group");

        boolean request = type == SOLICITATION;
        ImmutableAddressMessage.Builder message =
                ImmutableAddressMessage.builder().isRequest(request).senderMac(frame.source());
        if (request) {
            message.sender(source).target(target);
        } else {
            message.sender(target)
                    .target(destination)
                    .router((flags & ROUTER) != 0)
                    .override((flags & OVERRIDE) != 0);
        }
        readOptions(in, request ? SOURCE_MAC_OPTION : TARGET_MAC_OPTION, message);
        return message.build();
    }

    private static void readOptions(
            ByteReader in, int macOption, ImmutableAddressMessage.Builder message)
            throws MalformedFrameException {
        boolean first = true;
        while (in.hasMore()) {
            int type = in.u8();
            int units = in.u8();
            ByteReader value = in.slice(OPTION_UNIT * units - 2, "an option");
            if (type == macOption && units == 1 && first) {
                message.senderMac(value.mac());
                first = false;
            } else {
                message.hasOtherOptions(true);
            }
        }
    }

    private static IpAddress ipv6(ByteReader in) throws MalformedFrameException {
        return IpAddress.valueOf(IpAddress.Version.INET6, in.bytes(IpAddress.INET6_BYTE_LENGTH));
    }

    static int checksum(IpAddress source, IpAddress destination, byte[] icmp) {
        byte[] pseudoHeader = new ByteWriter().u32(icmp.length).u32(ICMPV6).toBytes();
        return InternetChecksum.of(source.toOctets(), destination.toOctets(), pseudoHeader, icmp);
    }
}
