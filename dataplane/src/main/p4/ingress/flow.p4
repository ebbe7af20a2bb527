// Names the flow that a frame belongs to: by its Flow ID if it came with one, or else by its headers.
//
// A ping must take the path of a station's flow. So this reads only what an OAM frame can share with
// that flow: the destination, the ports, and three bits of the source, which become the lowest.
control Flow(in headers_t hdr, inout metadata_t meta) {
    const bit<64> RANGE = 0x100000000;

    apply {
        if (hdr.ethernet.isValid() && (meta.tlvs.has_flow_id == 0 || meta.rbridge.flow_id == 0)) {
            hash(meta.flow, HashAlgorithm.crc32, 32w0, { hdr.ethernet.destination, meta.transport_ports }, RANGE);
            meta.flow[2:0] = hdr.ethernet.source[2:0];
        }
    }
}

// What a flow is being given. Each is chosen independently of the others.
const bit<32> FOR_NEXT_HOP = 0x243F6A88;
const bit<32> FOR_RBRIDGE = 0x85A308D3;
const bit<32> FOR_MEMBER = 0x13198A2E;

// Gives the flow one of so many choices. Eight flows that differ only in their lowest bits get every
// choice, if there are at most eight.
control Choose(in bit<32> flow, in nickname_t nickname, in bit<32> purpose, in bit<8> choices, out bit<8> chosen) {
    const bit<32> GOLDEN_RATIO = 0x9E3779B1;

    apply {
        // The last steps of MurmurHash3. A CRC is linear, so flows that met at one RBridge would stay together.
        bit<32> product = ((flow >> 3) + (bit<32>) nickname * purpose) * GOLDEN_RATIO;
        product = (product ^ (product >> 16)) * 0x85EBCA6B;
        product = (product ^ (product >> 13)) * 0xC2B2AE35;
        bit<16> mixed = product[31:16];
        // For the same reason, each RBridge rotates the lowest bits in its own way.
        bit<3> lowest = (bit<3>) ((flow[2:0] ++ flow[2:0]) >> mixed[15:14]);
        hash(chosen, HashAlgorithm.identity, 8w0, { (mixed >> 1) + (bit<16>) lowest }, choices);
    }
}
