// Finds where a frame in a label goes, as plan.Station and plan.Flood describe.
control Bridge(in headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    Aggregation() aggregation;
    StormControl() storms;
    Suppress() suppress;

    action local(port_t port) {
        meta.destination.port = port;
    }

    action remote(nickname_t nickname) {
        meta.destination.rbridge = nickname;
    }

    action aggregated(bit<64> lag) {
        meta.destination.aggregated = 1;
        meta.destination.lag = lag;
    }

    action flooded() {
        meta.destination.flooded = 1;
    }

    // The multicast group reaches more ports than it must. Egress prunes the copies.
    action replicate(bit<16> multicast_group, nickname_t tree, nicknames_t serial, bit<1> served) {
        std.mcast_grp = multicast_group;
        meta.flood.tree = tree;
        meta.flood.serial = serial;
        meta.flood.served = served;
    }

    table stations {
        key = {
            meta.label: exact @name("label");
            hdr.ethernet.destination: exact @name("mac");
        }
        actions = { local; remote; aggregated; flooded; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 131072;
    }

    table station_demands {
        key = { meta.label: exact @name("label"); }
        actions = { NoAction; }
        const default_action = NoAction;
        size = 65536;
    }

    table group_floods {
        key = {
            meta.label: exact @name("label");
            hdr.ethernet.destination: exact @name("group");
        }
        actions = { replicate; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 16384;
    }

    table floods {
        key = { meta.label: exact @name("label"); }
        actions = { replicate; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 65536;
    }

    apply {
        bool native = !hdr.trill.isValid();
        bool on_tree = meta.multi_destination == 1;
        // A frame on a tree reaches every member's switch, so it is a flood also if its station is aggregated.
        stations.apply();
        if (!on_tree && meta.destination.aggregated == 1) {
            aggregation.apply(hdr, meta);
        }
        if (meta.fate == Fate.DROP) {
            return;
        }
        if (!on_tree && meta.egress_refusal != DropReason.NONE) {
            meta.fate = Fate.DROP;
            meta.reason = meta.egress_refusal;
        } else if (!on_tree && meta.destination.port != 0) {
            std.egress_spec = (bit<9>) meta.destination.port;
            meta.fate = Fate.DELIVER;
        } else if (native && meta.destination.rbridge != 0 && meta.destination.rbridge != meta.rbridge.nickname) {
            meta.egress = meta.destination.rbridge;
            meta.fate = Fate.ROUTE;
        } else {
            // A frame that is for this RBridge, and finds no station, goes only to its outlets.
            bool ingressing = native && meta.destination.rbridge == 0;
            if (ingressing && meta.released == 0) {
                storms.apply(hdr, meta);
                if (meta.fate != Fate.DROP && meta.address_request == 1 && meta.suppressing == 1 && meta.oam == 0) {
                    suppress.apply(hdr, meta, std);
                }
            }
            if (meta.fate != Fate.BRIDGE) {
                return;
            }
            if (ingressing && hdr.ethernet.destination[40:40] == 0 && meta.destination.flooded == 0) {
                if (station_demands.apply().hit) {
                    meta.copy_wanted = 1;
                }
            }
            if (group_floods.apply().hit) {
                meta.flood.group = hdr.ethernet.destination;
            } else {
                floods.apply();
            }
            if (std.mcast_grp == 0) {
                DISCARD(NO_RECEIVER);
                return;
            }
            meta.fate = Fate.REPLICATE;
            if (on_tree) {
                // A foreign RBridge may have chosen another tree than ours.
                meta.flood.tree = meta.egress;
            }
            if (!ingressing) {
                meta.flood.serial = 0;
            }
            if (on_tree || (ingressing && meta.flood.serial == 0)) {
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
