// Chooses the next hop of TRILL unicast, as plan.Route describes.
control Route(in headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    Choose() choose;
    bit<64> chosen_set = 0;
    bit<8> choices = 0;
    bit<8> index;

    action forward(port_t port, mac_t neighbour) {
        std.egress_spec = (bit<9>) port;
        meta.neighbour = neighbour;
    }

    // A set is named by a digest of its next hops, so it never changes, and routes share it.
    action spread(bit<64> hop_set, bit<8> hop_count) {
        chosen_set = hop_set;
        choices = hop_count;
    }

    // The routes that lead to a single-tag RBridge, which must get no fine-grained label (RFC 7172 section 5.1).
    table vlan_only_routes {
        key = { meta.egress: exact @name("nickname"); }
        actions = { NoAction; }
        const default_action = NoAction;
        size = 4096;
    }

    table turns {
        key = {
            meta.egress: exact @name("nickname");
            meta.in_port: exact @name("port");
        }
        actions = { forward; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 4096;
    }

    table routes {
        key = { meta.egress: exact @name("nickname"); }
        actions = { forward; spread; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 4096;
    }

    table next_hops {
        key = {
            chosen_set: exact @name("hop_set");
            index: exact @name("index");
        }
        actions = { forward; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 16384;
    }

    apply {
        if (meta.label[24:24] == 1 || (hdr.first_tag.isValid() && hdr.first_tag.ethertype == LABEL_TAG)) {
            if (vlan_only_routes.apply().hit) {
                DISCARD(NO_RECEIVER);
                return;
            }
        }
        if (hdr.trill.isValid()) {
            turns.apply();
        }
        if (std.egress_spec == 0) {
            routes.apply();
        }
        if (choices != 0) {
            bit<8> hops = hdr.trill.isValid() ? (bit<8>) (HOP_COUNT - hdr.trill.hop_count) + 1 : 0;
            choose.apply(meta.flow, meta.rbridge.nickname, hops, choices, index);
            next_hops.apply();
        }
        if (std.egress_spec == 0) {
            DISCARD(UNKNOWN_NICKNAME);
        }
    }
}
