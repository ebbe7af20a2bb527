// Applies section 2.1 of the options draft. The only critical option that we implement is RFC 9600's
// congestion flag, so any other ends the frame: here if it is hop-by-hop, and otherwise at its egress.
control Options(in headers_t hdr, inout metadata_t meta) {
    apply {
        bit<32> flags = hdr.flags.isValid() ? hdr.flags.bits : 0;
        bit<32> critical = flags & meta.rbridge.critical_ingress_to_egress;
        bool hop_by_hop = flags & meta.rbridge.critical_hop_by_hop != 0 || meta.tlvs.critical_hop_by_hop == 1;
        bool ingress_to_egress = critical != 0 || meta.tlvs.critical_ingress_to_egress == 1;

        if (hdr.trill.op_length > 1 && meta.rbridge.tlv_options == 0) {
            DISCARD(RESERVED_BITS);
        } else if (meta.tlvs.fault != DropReason.NONE) {
            meta.fate = Fate.DROP;
            meta.reason = meta.tlvs.fault;
        } else if (hdr.trill.op_length != 0 && meta.tlvs.complete == 0) {
            DISCARD(TRUNCATED);
        } else if (hop_by_hop != (flags[31:31] == 1) || ingress_to_egress != (flags[30:30] == 1)) {
            DISCARD(OPTION_SUMMARY);
        } else if (hop_by_hop) {
            DISCARD(CRITICAL_HOP_BY_HOP);
        }

        if (meta.rbridge.ecn == 1) {
            bit<2> codepoint = (bit<2>) (flags >> meta.rbridge.ecn_shift);
            if (critical & meta.rbridge.critical_congestion != 0) {
                codepoint = CE;
            }
            critical = critical & ~meta.rbridge.critical_congestion;
            // The draft copies the codepoint. RFC 9600 merges it, by its Table 3.
            if (meta.rbridge.merges_ecn == 0 || codepoint == CE || (codepoint == ECT_1 && meta.ip_ecn == ECT_0)) {
                meta.egress_ecn = codepoint;
            }
        }

        if (meta.tlvs.egress_fault != DropReason.NONE) {
            meta.egress_refusal = meta.tlvs.egress_fault;
        } else if (critical != 0 || meta.tlvs.critical_ingress_to_egress == 1) {
            meta.egress_refusal = DropReason.CRITICAL_INGRESS_TO_EGRESS;
        } else if (meta.rbridge.merges_ecn == 1 && meta.egress_ecn == CE && meta.ip_ecn == NOT_ECT) {
            meta.egress_refusal = DropReason.CONGESTION;
        }
    }
}
