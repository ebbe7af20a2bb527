// Names the flow that a frame belongs to: by its Flow ID if it came with one, or else by its headers.
control Flow(in headers_t hdr, inout metadata_t meta) {
    const bit<64> RANGE = 0x100000000;

    apply {
        if (meta.tlvs.has_flow_id == 0 || meta.rbridge.flow_id == 0) {
            if (hdr.ipv4.isValid()) {
                hash(meta.flow, HashAlgorithm.crc32, 32w0,
                     { hdr.ipv4.addresses, hdr.ipv4.protocol, meta.transport_ports }, RANGE);
            } else if (hdr.ipv6.isValid()) {
                hash(meta.flow, HashAlgorithm.crc32, 32w0,
                     { hdr.ipv6.addresses, hdr.ipv6.next_header, meta.transport_ports }, RANGE);
            } else if (hdr.ethernet.isValid()) {
                hash(meta.flow, HashAlgorithm.crc32, 32w0, { hdr.ethernet.destination, hdr.ethernet.source }, RANGE);
            }
        }
    }
}
