// Reads the label of TRILL Data that is for this RBridge or on a tree, as wire.InnerFrame does.
control InnerLabel(in headers_t hdr, inout metadata_t meta) {
    apply {
        vlan_t high = hdr.first_tag.id;
        bool is_vlan = hdr.first_tag.ethertype == C_TAG && high != 0 && high != 0xFFF;
        bool is_fine = hdr.second_tag.isValid() && hdr.first_tag.ethertype == meta.rbridge.label_ethertype
                       && (is_vlan || meta.rbridge.labels_look_like_vlans == 0);
        bit<16> ethertype = hdr.payload.ethertype;

        if (is_link_local(hdr.ethernet.destination) || ethertype == TRILL || ethertype == IS_IS) {
            meta.egress_refusal = DropReason.INNER_CONTROL_FRAME;
        }
        if (!hdr.payload.isValid()) {
            DISCARD(TRUNCATED);
        } else if (hdr.ethernet.destination == TEST_DESTINATION && meta.multi_destination == 0) {
            // A test frame, or a ping between switches, has come to its end.
            if (meta.oam == 1) {
                ANSWER_OAM();
            } else {
                HAND_OVER(CONTROL);
            }
        } else if (!hdr.first_tag.isValid() || !(is_fine || is_vlan)) {
            DISCARD(INNER_LABEL);
        } else if (ethertype == C_TAG) {
            HAND_OVER(SLOW_PATH);
        } else if (is_fine && (meta.rbridge.single_tag == 0 || !is_vlan)) {
            meta.label = 1w1 ++ high ++ hdr.second_tag.id;
            meta.priority = hdr.second_tag.priority;
            meta.drop_eligible = hdr.second_tag.drop_eligible;
        } else {
            meta.label = 1w0 ++ high ++ 12w0;
            meta.priority = hdr.first_tag.priority;
            meta.drop_eligible = hdr.first_tag.drop_eligible;
            if (is_fine) {
                // A single-tag RBridge prunes (X.Y) as VLAN X, and never egresses it (labelling draft, section 3).
                meta.egress_refusal = DropReason.NO_RECEIVER;
            }
        }
    }
}
