// The egress side of the gate. No frame leaves a label but through an entry of this table, whatever
// a multicast group or a station's entry says.
control Outlet(inout headers_t hdr, inout metadata_t meta) {
    direct_counter(CounterType.packets_and_bytes) delivered;

    action tagged(vlan_t vlan) {
        hdr.first_tag = { C_TAG, meta.priority, meta.drop_eligible, vlan };
    }

    action untagged() {
        hdr.first_tag.setInvalid();
    }

    // A member of a link aggregation has entries of its own, which pass only the frames that were meant for it.
    table outlets {
        key = {
            meta.out_port: exact @name("port");
            meta.label: exact @name("label");
            meta.to_member: exact @name("member");
        }
        actions = { tagged; untagged; @defaultonly NoAction; }
        const default_action = NoAction;
        counters = delivered;
        size = 65536;
    }

    apply {
        if (outlets.apply().miss || meta.link.stations == 0) {
            DISCARD(GATE_SHUT);
        } else if (is_foreign_tag(hdr.payload.ethertype) && !hdr.first_tag.isValid()) {
            // Another bridge on the link could take that tag for another tenant's C-tag.
            DISCARD(INNER_LABEL);
        }
    }
}
