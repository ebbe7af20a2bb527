// Names the flow that a frame belongs to: by its Flow ID if it came with one, or else by its headers.
//
// A ping must take the path of a station's flow. So this reads only what an OAM frame can share with
// that flow: the destination, the ports, and three bits of the source, which flip the lowest.
control Flow(in headers_t hdr, inout metadata_t meta) {
    const bit<64> RANGE = 0x100000000;

    apply {
        if (hdr.ethernet.isValid() && meta.tlvs.has_flow_id == 0) {
            hash(meta.flow, HashAlgorithm.crc32, 32w0, { hdr.ethernet.destination, meta.transport_ports }, RANGE);
            meta.flow[2:0] = meta.flow[2:0] ^ hdr.ethernet.source[2:0];
        }
    }
}

// The choices that a flow meets. Each is independent of the others, because it has a number of its own.
// That of a next hop is the number of hops that the frame has made.
const bit<8> CHOICE_OF_MEMBER = 100;
const bit<8> CHOICE_OF_RBRIDGE = 101;

// Gives the flow one of so many ways. Eight flows that differ only in their lowest bits get every way, if
// there are at most eight.
control Choose(in bit<32> flow, in nickname_t nickname, in bit<8> choice, in bit<8> ways, out bit<8> chosen) {
    const bit<32> GOLDEN_RATIO = 0x9E3779B1;

    apply {
        // The last steps of MurmurHash3. A CRC is linear, so flows that met at one RBridge would stay together.
        bit<32> mixed = (flow >> 3) + (bit<32>) (nickname ++ choice) * GOLDEN_RATIO;
        mixed = (mixed ^ (mixed >> 16)) * 0x85EBCA6B;
        mixed = (mixed ^ (mixed >> 13)) * 0xC2B2AE35;
        // Three successive choices between two ways each read another of the lowest bits. An identity
        // hash is v1model's only way to take a remainder.
        bit<8> rotation;
        hash(rotation, HashAlgorithm.identity, 8w0, { choice }, 8w3);
        bit<3> lowest = (bit<3>) ((flow[2:0] ++ flow[2:0]) >> rotation);
        hash(chosen, HashAlgorithm.identity, 8w0, { (bit<16>) mixed[31:17] + (bit<16>) lowest }, ways);
    }
}
