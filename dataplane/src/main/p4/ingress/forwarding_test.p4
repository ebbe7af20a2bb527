// Takes the controller's test frames, and its pings between switches, which have no port and no gate.
control ForwardingTest(in headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    apply {
        if (!hdr.trill.isValid()) {
            // It returns encapsulated.
            meta.label = 1w0 ++ RESERVED_VLAN ++ 12w0;
            meta.egress = meta.rbridge.nickname;
            meta.neighbour = TEST_DESTINATION;
            std.egress_spec = (bit<9>) CPU_PORT;
            meta.fate = Fate.ROUTE;
        } else if (hdr.trill.egress != meta.rbridge.nickname) {
            meta.egress = hdr.trill.egress;
            meta.fate = Fate.ROUTE;
        } else if (hdr.first_tag.id == RESERVED_VLAN) {
            // It returns decapsulated.
            std.egress_spec = (bit<9>) CPU_PORT;
            meta.fate = Fate.DELIVER;
        } else {
            meta.fate = Fate.BRIDGE;
        }
    }
}
