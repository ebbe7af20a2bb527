// Asks for a copy of a frame whose source the controller may not know. The counters keep known stations from ageing.
control Learn(in headers_t hdr, inout metadata_t meta) {
    direct_counter(CounterType.packets_and_bytes) local_activity;
    direct_counter(CounterType.packets_and_bytes) foreign_activity;

    table sources {
        key = {
            meta.label: exact @name("label");
            hdr.ethernet.source: exact @name("mac");
            meta.in_port: exact @name("port");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        counters = local_activity;
        size = 65536;
    }

    table foreign_members {
        key = {
            meta.label: exact @name("label");
            hdr.trill.ingress: exact @name("nickname");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        size = 65536;
    }

    table foreign_sources {
        key = {
            meta.label: exact @name("label");
            hdr.ethernet.source: exact @name("mac");
            hdr.trill.ingress: exact @name("nickname");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        counters = foreign_activity;
        size = 65536;
    }

    apply {
        if (!hdr.trill.isValid()) {
            // A station that moves away and straight back still has its entry at the first port. So
            // the frames that may announce a move are copied too.
            mac_t source = hdr.ethernet.source;
            bit<16> ethertype = hdr.payload.ethertype;
            bool virtual_router = source[47:8] == 0x00005E0001      // VRRP for IPv4, and CARP
                                  || source[47:8] == 0x00005E0002   // VRRP for IPv6
                                  || source[47:8] == 0x00000C07AC   // HSRP version 1
                                  || source[47:12] == 0x00000C9FF   // HSRP version 2
                                  || source[47:12] == 0x000573A00   // HSRP for IPv6
                                  || source[47:20] == 0x0007B40;    // GLBP
            if (sources.apply().miss) {
                meta.punt = PuntClass.LEARNING;
            } else if (meta.copy_wanted == 1
                       || (meta.suppressing == 1 && (ethertype == ARP || meta.neighbour_advertisement == 1))) {
                meta.punt = PuntClass.LEARNING;
            } else if (hdr.ethernet.destination[40:40] == 1) {
                if (virtual_router || meta.neighbour_advertisement == 1
                        || (hdr.ethernet.destination == BROADCAST && (ethertype == ARP || ethertype == RARP))) {
                    meta.punt = PuntClass.LEARNING;
                }
            }
        } else if (meta.fate == Fate.DELIVER || meta.flood.to_outlets == 1) {
            // A station behind a foreign RBridge is learned where its frames leave (RFC 6325 section 4.8.1).
            if (foreign_members.apply().hit) {
                if (foreign_sources.apply().miss) {
                    meta.punt = PuntClass.REMOTE_LEARNING;
                }
            }
        }
    }
}
