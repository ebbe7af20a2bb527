// Decides whether a member of a link aggregation sends a flood, as plan.LagPort describes.
control MemberDuty(in headers_t hdr, inout metadata_t meta) {
    bool sends = false;

    action send_floods(bit<1> local, bit<1> designated, port_set_t members) {
        meta.to_member = 1;
        sends = hdr.trill.isValid() ? designated == 1 : local == 1 && !contains(members, meta.in_port);
    }

    table member_floods {
        key = {
            meta.label: exact @name("label");
            meta.flood.group: exact @name("group");
            meta.out_port: exact @name("port");
        }
        actions = { send_floods; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 16384;
    }

    // The other RBridges of the aggregation, which have sent their own floods to the bond.
    table member_peers {
        key = {
            meta.label: exact @name("label");
            meta.flood.group: exact @name("group");
            meta.out_port: exact @name("port");
            hdr.trill.ingress: exact @name("nickname");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        size = 32768;
    }

    apply {
        member_floods.apply();
        if (sends && !hdr.trill.isValid()) {
            meta.fate = Fate.DELIVER;
        } else if (sends) {
            if (member_peers.apply().miss) {
                meta.fate = Fate.DELIVER;
            }
        }
    }
}
