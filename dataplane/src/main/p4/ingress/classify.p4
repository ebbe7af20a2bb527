// What a port does before any gate or trunk, as packet.ControlFrames describes.
control Classify(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    bool planned = false;
    bool disabled = false;

    action arrive(mac_t mac, vlan_t outer_vlan, bit<1> trunk, bit<1> stations, vlan_t untagged_vlan) {
        meta.link = { mac, outer_vlan, trunk, stations, untagged_vlan };
        planned = true;
    }

    action refuse() {
        disabled = true;
    }

    table in_ports {
        key = { meta.in_port: exact @name("port"); }
        actions = { arrive; refuse; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 256;
    }

    apply {
        mac_t destination = hdr.outer.isValid() ? hdr.outer.destination : hdr.ethernet.destination;
        bit<16> ethertype = hdr.payload.ethertype;
        in_ports.apply();
        // First by the frame alone.
        if (!hdr.outer.isValid() && !hdr.payload.isValid()) {
            DISCARD(RUNT);
        } else if (hdr.packet_out.isValid()) {
            meta.fate = Fate.NATIVE;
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
        } else if (ethertype == IS_IS && destination == meta.link.mac) {
            // MTU-probes and their acks may be unicast (RFC 7177 section 5).
            HAND_OVER(CONTROL);
        } else if (is_link_local(destination) || ethertype == TRILL || ethertype == IS_IS) {
            DISCARD(LINK_LOCAL);
        } else if (hdr.ethernet.source[40:40] == 1) {
            // A group address is never a source (IEEE 802.3 section 3.2.3). So no station can send an OAM frame.
            DISCARD(BAD_SOURCE);
        } else if (ethertype == PROBE && destination == BROADCAST) {
            // The loop guard must hear its probes while the port's gates are shut.
            HAND_OVER(CONTROL);
        } else if (ethertype == LLDP || ethertype == BDDP) {
            HAND_OVER(DISCOVERY);
        } else {
            meta.fate = Fate.NATIVE;
        }

        // Then by the port's role.
        if (!planned) {
            meta.punt = PuntClass.NONE;
            if (meta.fate == Fate.NATIVE && disabled) {
                meta.refusal = Refusal.PORT_DISABLED;
                DISCARD(GATE_SHUT);
            } else if (meta.fate == Fate.NATIVE && meta.rbridge.early_frames == 1) {
                HAND_OVER(EARLY);
            } else {
                DISCARD(NO_PLAN);
            }
        } else if (meta.fate == Fate.NATIVE && meta.link.stations == 0) {
            if (meta.link.trunk == 1) {
                meta.refusal = Refusal.NATIVE_ON_TRUNK;
                DISCARD(GATE_SHUT);
            } else {
                // On a cable that is not in use, it shows that the far switch bridges by itself.
                HAND_OVER(LEARNING);
            }
        }
    }
}
