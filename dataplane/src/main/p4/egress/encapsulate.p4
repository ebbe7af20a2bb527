// Makes TRILL Data of a native frame, or takes TRILL Data one hop on, and addresses it for the link.
// In transit the options and the inner frame stay as they are.
control Encapsulate(inout headers_t hdr, inout metadata_t meta) {
    // Non-critical, hop-by-hop and mutable, with six bytes of which the first two are zero.
    const bit<32> FLOW_ID_HEAD = 0x48860000;

    apply {
        if (hdr.trill.isValid()) {
            hdr.trill.hop_count = hdr.trill.hop_count - 1;
        } else {
            hdr.trill = { TRILL, 0, 0, meta.multi_destination, 0, HOP_COUNT, meta.egress, meta.rbridge.nickname };
            bool is_ip = hdr.ipv4.isValid() || hdr.ipv6.isValid();
            bit<2> codepoint = meta.rbridge.ecn == 1 ? meta.ip_ecn : NOT_ECT;
            if (meta.rbridge.flow_id == 1 && meta.rbridge.tlv_options == 1 && meta.multi_destination == 0) {
                hdr.trill.op_length = 3;
                hdr.tlvs[0] = { FLOW_ID_HEAD };
                hdr.tlvs[1] = { meta.flow };
            } else if (codepoint != NOT_ECT || (meta.rbridge.ecn == 1 && meta.rbridge.merges_ecn == 1 && is_ip)) {
                // RFC 9600 gives every IP packet a flags word, and the draft only those that are ECN-capable.
                hdr.trill.op_length = 1;
            }
            if (hdr.trill.op_length != 0) {
                hdr.flags = { (bit<32>) codepoint << meta.rbridge.ecn_shift };
            }

            // The label replaces every tag that the frame came with (labelling draft, sections 4.1 and 7.1).
            hdr.extra_tags.pop_front(EXTRA_TAGS);
            if (meta.label[24:24] == 1) {
                bit<16> ethertype = meta.rbridge.label_ethertype;
                hdr.first_tag = { ethertype, meta.mapped_priority, meta.drop_eligible, meta.label[23:12] };
                hdr.second_tag = { ethertype, meta.priority, meta.drop_eligible, meta.label[11:0] };
            } else {
                hdr.first_tag = { C_TAG, meta.priority, meta.drop_eligible, meta.label[23:12] };
                hdr.second_tag.setInvalid();
            }
        }

        hdr.outer = { meta.neighbour, meta.link.mac };
        if (meta.link.outer_vlan == 0) {
            hdr.outer_tag.setInvalid();
        } else {
            hdr.outer_tag = { C_TAG, hdr.first_tag.isValid() ? hdr.first_tag.priority : 0, 0, meta.link.outer_vlan };
        }
    }
}
