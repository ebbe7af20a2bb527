// Finds where a frame in a label goes, as plan.Station and plan.Flood describe.
control Bridge(in headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    nickname_t remote_rbridge = 0;

    action local(port_t port) {
        meta.flood.station = port;
    }

    action remote(marked_nickname_t nickname) {
        remote_rbridge = (nickname_t) nickname;
    }

    // The multicast group reaches more ports than it must. Egress prunes the copies.
    action replicate(marked16_t multicast_group, marked_nickname_t tree, marked_nicknames_t serial, bit<1> served) {
        std.mcast_grp = (bit<16>) multicast_group;
        meta.flood.tree = (nickname_t) tree;
        meta.flood.serial = (nicknames_t) serial;
        meta.flood.served = served;
    }

    table stations {
        key = {
            MARKED(meta.label): exact @name("label");
            MARKED(hdr.ethernet.destination): exact @name("mac");
        }
        actions = { local; remote; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 131072;
    }

    table group_floods {
        key = {
            MARKED(meta.label): exact @name("label");
            MARKED(hdr.ethernet.destination): exact @name("group");
        }
        actions = { replicate; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 16384;
    }

    table floods {
        key = { MARKED(meta.label): exact @name("label"); }
        actions = { replicate; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 65536;
    }

    apply {
        bool native = !hdr.trill.isValid();
        bool on_tree = meta.multi_destination == 1;
        stations.apply();
        if (!on_tree && meta.egress_refusal != DropReason.NONE) {
            meta.fate = Fate.DROP;
            meta.reason = meta.egress_refusal;
        } else if (!on_tree && meta.flood.station != 0) {
            std.egress_spec = (bit<9>) meta.flood.station;
            meta.fate = Fate.DELIVER;
        } else if (native && remote_rbridge != 0) {
            meta.egress = remote_rbridge;
            meta.fate = Fate.ROUTE;
        } else {
            if (group_floods.apply().hit) {
                meta.flood.group = hdr.ethernet.destination;
            } else {
                floods.apply();
            }
            if (std.mcast_grp == 0) {
                DISCARD(NO_RECEIVER);
            } else if (on_tree && meta.egress != meta.flood.tree) {
                DISCARD(REVERSE_PATH);
            } else {
                meta.fate = Fate.REPLICATE;
                if (!native) {
                    meta.flood.serial = 0;
                }
                if (on_tree || (native && meta.flood.serial == 0)) {
                    meta.flood.to_branches = 1;
                }
                if (meta.egress_refusal == DropReason.NONE) {
                    meta.flood.to_outlets = meta.flood.served;
                } else if (meta.flood.served == 1) {
                    meta.reason = meta.egress_refusal;
                }
            }
        }
    }
}
