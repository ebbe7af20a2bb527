// A frame that ends early keeps the headers that were whole. The controls decide whether that matters.
@noWarn("uninitialized_use")
parser TrillParser(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    const bit<8> HOP_BY_HOP = 0;
    const bit<8> IGMP = 2;
    const bit<8> TCP = 6;
    const bit<8> UDP = 17;
    const bit<8> ICMPV6 = 58;
    const bit<8> DESTINATION_OPTIONS = 60;
    const bit<8> SCTP = 132;

    OptionsParser() options;
    bit<8> extra_tags;
    bit<8> icmp_type;

    state start {
        transition select(std.ingress_port) {
            (bit<9>) CPU_PORT: from_controller;
            default: untagged_type;
        }
    }

    state from_controller {
        packet.extract(hdr.packet_out);
        transition select(hdr.packet_out.port, hdr.packet_out.in_port) {
            (TABLES_PORT, _): untagged_type;
            (CPU_PORT, CPU_PORT): accept;
            (CPU_PORT, _): released;
            default: accept;
        }
    }

    state released {
        meta.released = 1;
        transition native;
    }

    state untagged_type {
        transition select(packet.lookahead<bit<112>>()[15:0]) {
            TRILL: untagged_outer;
            C_TAG: tagged_type;
            default: native;
        }
    }

    state tagged_type {
        transition select(packet.lookahead<bit<144>>()[15:0]) {
            TRILL: tagged_outer;
            default: native;
        }
    }

    state untagged_outer {
        packet.extract(hdr.outer);
        transition trill;
    }

    state tagged_outer {
        packet.extract(hdr.outer);
        packet.extract(hdr.outer_tag);
        transition trill;
    }

    state trill {
        packet.extract(hdr.trill);
        transition select(hdr.trill.op_length) {
            0: inner;
            default: options_area;
        }
    }

    state options_area {
        options.apply(packet, hdr, meta);
        transition select(meta.tlvs.complete) {
            1: inner;
            default: accept;
        }
    }

    state inner {
        packet.extract(hdr.ethernet);
        transition select(packet.lookahead<bit<16>>()) {
            C_TAG: first_tag;
            LABEL_TAG: first_tag;
            default: payload;
        }
    }

    state native {
        packet.extract(hdr.ethernet);
        transition select(packet.lookahead<bit<16>>()) {
            C_TAG: first_tag;
            default: payload;
        }
    }

    state first_tag {
        packet.extract(hdr.first_tag);
        transition select(hdr.first_tag.ethertype, packet.lookahead<bit<16>>()) {
            (C_TAG, C_TAG): second_tag;
            (LABEL_TAG, LABEL_TAG): second_tag;
            default: payload;
        }
    }

    state second_tag {
        packet.extract(hdr.second_tag);
        extra_tags = 0;
        transition more_tags;
    }

    // Past the last tag that fits, the payload's type is C_TAG, and the controller takes over.
    state more_tags {
        transition select(extra_tags, packet.lookahead<bit<16>>()) {
            (EXTRA_TAGS, _): payload;
            (_, C_TAG): extra_tag;
            default: payload;
        }
    }

    state extra_tag {
        packet.extract(hdr.extra_tags.next);
        extra_tags = extra_tags + 1;
        transition more_tags;
    }

    state payload {
        packet.extract(hdr.payload);
        transition select(hdr.payload.ethertype) {
            IPV4: ipv4;
            IPV6: ipv6;
            ARP: arp;
            default: accept;
        }
    }

    // Ethernet, IPv4, their addresses' lengths and the operation; and the sender's IP address.
    state arp {
        bit<224> message = packet.lookahead<bit<224>>();
        meta.arp_sender = message[111:80];
        transition select(message[223:160]) {
            0x0001080006040001: address_request;
            default: accept;
        }
    }

    // Only a whole datagram has its ports read, so that fragments keep to one path.
    state ipv4 {
        packet.extract(hdr.ipv4);
        meta.ip_ecn = hdr.ipv4.ecn;
        transition select(hdr.ipv4.protocol, hdr.ipv4.header_length, hdr.ipv4.fragment) {
            (IGMP, _, _): group_message;
            (TCP, 5, 0): transport;
            (UDP, 5, 0): transport;
            (SCTP, 5, 0): transport;
            default: accept;
        }
    }

    state ipv6 {
        packet.extract(hdr.ipv6);
        meta.ip_ecn = hdr.ipv6.ecn;
        transition select(hdr.ipv6.next_header, hdr.ipv6.addresses[127:120]) {
            (TCP, _): transport;
            (UDP, _): transport;
            (SCTP, _): transport;
            (ICMPV6, _): icmpv6;
            (HOP_BY_HOP, _): hop_by_hop;
            (DESTINATION_OPTIONS, 0xFF): group_message;
            default: accept;
        }
    }

    // MLD has a hop-by-hop header of eight bytes. Where multicast has more, the controller looks.
    state hop_by_hop {
        bit<72> ahead = packet.lookahead<bit<72>>();
        icmp_type = ahead[7:0];
        transition select(ahead[71:64], ahead[63:56], hdr.ipv6.addresses[127:120]) {
            (ICMPV6, 0, _): icmpv6_type;
            (ICMPV6, _, 0xFF): group_message;
            (DESTINATION_OPTIONS, _, 0xFF): group_message;
            default: accept;
        }
    }

    state icmpv6 {
        icmp_type = packet.lookahead<bit<8>>();
        transition icmpv6_type;
    }

    // MLD's query, report, done and version 2 report, and the neighbour solicitation and advertisement.
    state icmpv6_type {
        transition select(icmp_type) {
            130: group_message;
            131: group_message;
            132: group_message;
            143: group_message;
            135: address_request;
            136: neighbour_advertisement;
            default: accept;
        }
    }

    state group_message {
        meta.group_message = 1;
        transition accept;
    }

    state address_request {
        meta.address_request = 1;
        transition accept;
    }

    state neighbour_advertisement {
        meta.neighbour_advertisement = 1;
        transition accept;
    }

    state transport {
        meta.transport_ports = packet.lookahead<bit<32>>();
        transition accept;
    }
}
