// Decides what one copy of a frame is for, if anything.
//
// A multicast group gives each port the same number of copies, numbered from 0. Copy 0 is the native
// one if the port has stations, and the next is for the tree. If the frame goes as serial unicast,
// copy n is for the nth egress RBridge. Which copy is which never depends on more than one entry, so
// an update that is half applied may lose a frame but cannot double it.
control Prune(in headers_t hdr, inout metadata_t meta, in standard_metadata_t std) {
    MemberDuty() duty;

    action depart(mac_t mac, vlan_t outer_vlan, bit<1> trunk, bit<1> stations) {
        meta.link = { mac, outer_vlan, trunk, stations, 0 };
    }

    action send_serially(port_t port, mac_t neighbour) {
        meta.neighbour = neighbour;
        meta.fate = port == meta.out_port ? Fate.ROUTE : Fate.DROP;
    }

    table out_ports {
        key = { meta.out_port: exact @name("port"); }
        actions = { depart; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 256;
    }

    table listeners {
        key = {
            meta.label: exact @name("label");
            meta.flood.group: exact @name("group");
            meta.out_port: exact @name("port");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        size = 65536;
    }

    table branches {
        key = {
            meta.label: exact @name("label");
            meta.flood.group: exact @name("group");
            meta.flood.tree: exact @name("tree");
            meta.out_port: exact @name("port");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        size = 131072;
    }

    table serial_copies {
        key = {
            meta.label: exact @name("label");
            meta.flood.group: exact @name("group");
            meta.egress: exact @name("nickname");
        }
        actions = { send_serially; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 65536;
    }

    apply {
        bit<8> copy = (bit<8>) std.egress_rid;
        if (out_ports.apply().miss) {
            DISCARD(NO_PLAN);
        } else if (meta.fate == Fate.REPLICATE) {
            meta.fate = Fate.DROP;
            if (copy == 0 && meta.link.stations == 1) {
                if (meta.flood.to_outlets == 1 && meta.destination.port == meta.out_port) {
                    meta.fate = Fate.DELIVER;
                } else if (meta.flood.to_outlets == 1 && meta.destination.port == 0) {
                    duty.apply(hdr, meta);
                    if (meta.to_member == 0) {
                        if (meta.flood.group == 0) {
                            meta.fate = Fate.DELIVER;
                        } else if (listeners.apply().hit) {
                            meta.fate = Fate.DELIVER;
                        }
                    }
                }
            } else if (meta.flood.serial != 0 && copy != 0 && copy <= MAX_NICKNAMES) {
                meta.egress = (nickname_t) (meta.flood.serial >> ((copy - 1) << 4));
                serial_copies.apply();
            } else if (meta.flood.to_branches == 1 && copy == (bit<8>) meta.link.stations) {
                if (branches.apply().hit) {
                    meta.multi_destination = 1;
                    meta.egress = meta.flood.tree;
                    meta.neighbour = ALL_RBRIDGES;
                    meta.fate = Fate.ROUTE;
                }
            }
        }

        // A frame may leave a hybrid port that it came in on, but only in its other form.
        if (meta.fate != Fate.DROP && meta.out_port == meta.in_port
                && hdr.trill.isValid() == (meta.fate == Fate.ROUTE)) {
            DISCARD(SAME_PORT);
        } else if (meta.fate == Fate.ROUTE && meta.link.trunk == 0) {
            DISCARD(NOT_A_TRUNK);
        }
    }
}
