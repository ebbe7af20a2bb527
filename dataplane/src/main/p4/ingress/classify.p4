// What a port does before any gate or trunk, as wire.ControlFrames describes.
control Classify(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    action arrive(marked_mac_t mac, marked_vlan_t outer_vlan, bit<1> trunk, bit<1> stations) {
        meta.link = { (mac_t) mac, (vlan_t) outer_vlan, trunk, stations };
    }

    table in_ports {
        key = { meta.in_port: exact @name("port"); }
        actions = { arrive; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 256;
    }

    apply {
        mac_t destination = hdr.outer.isValid() ? hdr.outer.destination : hdr.ethernet.destination;
        bit<16> ethertype = hdr.payload.ethertype;
        if (in_ports.apply().miss || std.ingress_port > (bit<9>) CPU_PORT) {
            DISCARD(NO_PLAN);
        } else if (!hdr.outer.isValid() && !hdr.payload.isValid()) {
            DISCARD(RUNT);
        } else if (destination[47:4] == BRIDGE_BLOCK
                   || (destination[47:4] == TRILL_BLOCK && destination != ALL_RBRIDGES)) {
            HAND_OVER(CONTROL);
        } else if (hdr.outer.isValid()) {
            meta.fate = Fate.TRILL;
        } else if (destination == ECHO_REQUEST) {
            hdr.ethernet.destination = ALL_IS_IS_RBRIDGES;
            hdr.ethernet.source = meta.link.mac;
            std.egress_spec = std.ingress_port;
            meta.fate = Fate.AS_IT_IS;
        } else if (is_link_local(destination) || ethertype == TRILL || ethertype == IS_IS) {
            DISCARD(LINK_LOCAL);
        } else if (hdr.ethernet.source[40:40] == 1) {
            // A group address is never a source (IEEE 802.3 section 3.2.3).
            DISCARD(BAD_SOURCE);
        } else if (ethertype == LLDP || ethertype == BDDP) {
            HAND_OVER(DISCOVERY);
        } else {
            meta.fate = Fate.NATIVE;
        }
    }
}
