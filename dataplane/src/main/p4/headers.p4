// What the switch reads and writes, in the order of the wire.

@controller_header("packet_out")
header packet_out_t {
    port_t port;
    // Where the tables take the frame to have arrived. A frame from a front port to the CPU port is
    // an address request that the controller releases.
    port_t in_port;
}

@controller_header("packet_in")
header packet_in_t {
    port_t port;
    bit<8> punt_class;
}

header addresses_t {
    mac_t destination;
    mac_t source;
}

// A tag starts with its own Ethertype, so that one can come or go without touching its neighbours.
header tag_t {
    bit<16> ethertype;
    bit<3> priority;
    bit<1> drop_eligible;
    vlan_t id;
}

// RFC 6325 section 3.
header trill_t {
    bit<16> ethertype;
    bit<2> version;
    bit<2> reserved;
    bit<1> multi_destination;
    bit<5> op_length;
    bit<6> hop_count;
    nickname_t egress;
    nickname_t ingress;
}

header word_t {
    bit<32> bits;
}

// An Ethertype, or the length of an LLC frame.
header type_t {
    bit<16> ethertype;
}

header ipv4_t {
    bit<4> version;
    bit<4> header_length;
    bit<6> dscp;
    bit<2> ecn;
    bit<32> length_and_id;
    bit<2> flags;
    bit<14> fragment;
    bit<8> ttl;
    bit<8> protocol;
    bit<16> checksum;
    bit<64> addresses;
}

header ipv6_t {
    bit<10> version_and_dscp;
    bit<2> ecn;
    bit<20> flow_label;
    bit<16> length;
    bit<8> next_header;
    bit<8> hop_limit;
    bit<256> addresses;
}

struct headers_t {
    packet_out_t packet_out;
    packet_in_t packet_in;

    // TRILL Data only.
    addresses_t outer;
    tag_t outer_tag;
    trill_t trill;
    word_t flags;
    word_t[TLV_WORDS] tlvs;

    // A native frame, or the inner frame of TRILL Data.
    addresses_t ethernet;
    tag_t first_tag;
    tag_t second_tag;
    tag_t[EXTRA_TAGS] extra_tags;
    type_t payload;
    ipv4_t ipv4;
    ipv6_t ipv6;
}
