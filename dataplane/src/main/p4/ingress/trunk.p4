// The tests that TRILL Data must pass on receipt (RFC 6325 sections 4.6.2 and 4.5.2; RFC 7780 section 3.6).
control Trunk(in headers_t hdr, inout metadata_t meta) {
    // On a link with several neighbours, only one of them may send these frames. Otherwise it is zero.
    mac_t only_sender = 0;

    action expect(mac_t neighbour) {
        only_sender = neighbour;
    }

    table neighbours {
        key = {
            meta.in_port: exact @name("port");
            hdr.outer.source: exact @name("mac");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        size = 1024;
    }

    table reverse_paths {
        key = {
            hdr.trill.egress: exact @name("tree");
            hdr.trill.ingress: exact @name("nickname");
            meta.in_port: exact @name("port");
        }
        actions = { expect; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 16384;
    }

    apply {
        vlan_t vlan = hdr.outer_tag.isValid() ? hdr.outer_tag.id : 0;
        bool to_all = hdr.outer.destination == ALL_RBRIDGES;
        meta.multi_destination = hdr.trill.multi_destination;
        meta.egress = hdr.trill.egress;
        if (meta.oam == 1 && meta.link.trunk == 1) {
            meta.punt = PuntClass.OAM_HOP;
        }
        if (meta.link.trunk == 0) {
            DISCARD(NOT_A_TRUNK);
        } else if (!to_all && hdr.outer.destination != meta.link.mac) {
            DISCARD(NOT_FOR_US);
        } else if (vlan != meta.link.outer_vlan) {
            DISCARD(WRONG_VLAN);
        } else if (!hdr.trill.isValid()) {
            DISCARD(TRUNCATED);
        } else if (hdr.trill.version != 0) {
            DISCARD(VERSION);
        } else if (hdr.trill.hop_count == 0) {
            DISCARD(HOP_COUNT);
        } else if (to_all != (meta.multi_destination == 1)) {
            DISCARD(MULTI_DESTINATION_BIT);
        } else if (neighbours.apply().miss) {
            DISCARD(NOT_ADJACENT);
        } else if (!to_all) {
            meta.fate = meta.egress == meta.rbridge.nickname ? Fate.BRIDGE : Fate.ROUTE;
        } else if (reverse_paths.apply().hit) {
            if (only_sender == 0 || only_sender == hdr.outer.source) {
                meta.fate = Fate.BRIDGE;
            } else {
                DISCARD(REVERSE_PATH);
            }
        } else if (is_reserved(meta.egress) || is_reserved(hdr.trill.ingress)) {
            DISCARD(UNKNOWN_NICKNAME);
        } else {
            DISCARD(REVERSE_PATH);
        }
    }
}
