// Spreads unicast over a link aggregation, as plan.Aggregation describes: first over its RBridges, and
// then over this switch's members. All is in one entry, so a frame finds either the old plan or the new.
control Aggregation(in headers_t hdr, inout metadata_t meta) {
    Choose() choose_rbridge;
    Choose() choose_member;
    nicknames_t takers = 0;
    bit<8> taker_count = 0;
    ports_t senders = 0;
    bit<8> sender_count = 0;
    port_set_t own_members = 0;
    bit<8> index;

    action share(nicknames_t rbridges, bit<8> rbridge_count, ports_t ports, bit<8> port_count, port_set_t members) {
        takers = rbridges;
        taker_count = rbridge_count;
        senders = ports;
        sender_count = port_count;
        own_members = members;
    }

    table aggregations {
        key = {
            meta.label: exact @name("label");
            meta.destination.lag: exact @name("lag");
        }
        actions = { share; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 16384;
    }

    apply {
        if (aggregations.apply().miss) {
            DISCARD(NO_RECEIVER);
        } else if (!hdr.trill.isValid() && contains(own_members, meta.in_port)) {
            DISCARD(SAME_PORT);
        } else {
            meta.destination.rbridge = meta.rbridge.nickname;
            if (!hdr.trill.isValid()) {
                choose_rbridge.apply(meta.flow, meta.rbridge.nickname, CHOICE_OF_RBRIDGE, taker_count, index);
                meta.destination.rbridge = (nickname_t) (takers >> (index << 4));
            }
            if (meta.destination.rbridge == meta.rbridge.nickname && sender_count != 0) {
                choose_member.apply(meta.flow, meta.rbridge.nickname, CHOICE_OF_MEMBER, sender_count, index);
                meta.destination.port = (port_t) (senders >> (index << 3));
                meta.to_member = 1;
            }
        }
    }
}
