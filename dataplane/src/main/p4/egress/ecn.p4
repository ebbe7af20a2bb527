// Marks congestion, and writes the TRILL header's codepoint back into an IP packet that leaves the
// campus (options draft, section 3.1; RFC 9600).
control Ecn(inout headers_t hdr, inout metadata_t meta, in standard_metadata_t std) {
    // Says that the header has a critical ingress-to-egress option.
    const bit<32> CRITICAL_SUMMARY = 0x40000000;

    apply {
        bool congested = std.enq_qdepth >= (bit<19>) meta.rbridge.congested_depth;
        if (meta.fate == Fate.ROUTE) {
            bit<32> field = (bit<32>) CE << meta.rbridge.ecn_shift;
            if (congested && hdr.flags.isValid()) {
                if (meta.rbridge.critical_congestion != 0) {
                    // RFC 9600 section 3.2 sets CCE whether or not the transport is ECN-capable.
                    hdr.flags.bits = hdr.flags.bits | meta.rbridge.critical_congestion | CRITICAL_SUMMARY;
                } else if (hdr.flags.bits & field != 0) {
                    hdr.flags.bits = hdr.flags.bits | field;
                }
            }
        } else {
            bit<2> codepoint = meta.egress_ecn == NOT_ECT ? meta.ip_ecn : meta.egress_ecn;
            if (congested && codepoint != NOT_ECT) {
                codepoint = CE;
            }
            if (hdr.ipv6.isValid()) {
                hdr.ipv6.ecn = codepoint;
            } else if (hdr.ipv4.isValid() && codepoint != hdr.ipv4.ecn) {
                // An update (RFC 1624) and not a new sum, so that a damaged header stays damaged.
                bit<32> sum = (bit<32>) ~hdr.ipv4.checksum + (bit<32>) ~(bit<16>) hdr.ipv4.ecn + (bit<32>) codepoint;
                sum = (sum & 0xFFFF) + (sum >> 16);
                hdr.ipv4.checksum = ~(bit<16>) (sum + (sum >> 16));
                hdr.ipv4.ecn = codepoint;
            }
        }
    }
}
