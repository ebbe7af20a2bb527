// Chooses the next hop of TRILL unicast, as plan.Route describes.
control Route(in headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    const bit<32> GOLDEN_RATIO = 0x9E3779B1;

    @max_group_size(32)
    action_selector(HashAlgorithm.crc16, 16384, 16) next_hops;
    bit<32> lane;

    action forward(port_t port, marked_mac_t neighbour) {
        std.egress_spec = (bit<9>) port;
        meta.neighbour = (mac_t) neighbour;
    }

    table turns {
        key = {
            MARKED(meta.egress): exact @name("nickname");
            meta.in_port: exact @name("port");
        }
        actions = { forward; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 4096;
    }

    // A route with one next hop needs no group, so the repair of a failed trunk seldom waits for one.
    table routes {
        key = { MARKED(meta.egress): exact @name("nickname"); }
        actions = { forward; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 4096;
    }

    table multipath_routes {
        key = {
            MARKED(meta.egress): exact @name("nickname");
            lane: selector;
        }
        actions = { forward; }
        implementation = next_hops;
        size = 4096;
    }

    apply {
        // A CRC is linear: without the product, flows that met at one RBridge would never part at the next.
        lane = (meta.flow + (bit<32>) meta.rbridge.nickname * GOLDEN_RATIO) * GOLDEN_RATIO;
        if (hdr.trill.isValid()) {
            turns.apply();
        }
        if (std.egress_spec == 0) {
            if (routes.apply().miss) {
                if (multipath_routes.apply().miss) {
                    DISCARD(UNKNOWN_NICKNAME);
                }
            }
        }
    }
}
