// The egress side of the gate. No frame leaves a label but through an entry of this table, whatever
// a multicast group or a station's entry says.
control Outlet(inout headers_t hdr, inout metadata_t meta) {
    action tagged(marked_vlan_t vlan) {
        hdr.first_tag = { C_TAG, meta.priority, meta.drop_eligible, (vlan_t) vlan };
    }

    action untagged() {
        hdr.first_tag.setInvalid();
    }

    table outlets {
        key = {
            meta.out_port: exact @name("port");
            MARKED(meta.label): exact @name("label");
        }
        actions = { tagged; untagged; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 65536;
    }

    apply {
        if (outlets.apply().miss || meta.link.stations == 0) {
            DISCARD(GATE_SHUT);
        } else if (hdr.payload.ethertype == S_TAG && !hdr.first_tag.isValid()) {
            // Another switch on the link could take the S-tag for another tenant's C-tag.
            DISCARD(INNER_LABEL);
        } else {
            hdr.outer.setInvalid();
            hdr.outer_tag.setInvalid();
            hdr.trill.setInvalid();
            if (hdr.flags.isValid()) {
                hdr.flags.setInvalid();
                hdr.tlvs.pop_front(TLV_WORDS);
            }
            // Every tag beyond the label goes (labelling draft, section 7.1).
            hdr.second_tag.setInvalid();
            hdr.extra_tags.pop_front(EXTRA_TAGS);
        }
    }
}
