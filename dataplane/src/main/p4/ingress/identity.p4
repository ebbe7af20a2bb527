// Loads who this RBridge is. Until it has been told, it forwards nothing.
control Identity(in headers_t hdr, inout metadata_t meta) {
    action identify(nickname_t nickname, bit<1> single_tag, bit<1> ecn, bit<1> flow_id, bit<1> snooping,
                    bit<8> congested_depth, bit<16> label_ethertype, bit<1> labels_look_like_vlans,
                    bit<1> tlv_options, bit<32> critical_hop_by_hop, bit<32> critical_ingress_to_egress,
                    bit<32> critical_congestion, bit<8> ecn_shift, bit<1> merges_ecn, bit<1> early_frames) {
        meta.rbridge = {
            nickname, single_tag, ecn, flow_id, snooping, congested_depth, label_ethertype, labels_look_like_vlans,
            tlv_options, critical_hop_by_hop, critical_ingress_to_egress, critical_congestion, ecn_shift, merges_ecn,
            early_frames
        };
    }

    // Its one entry has a key, so that it is written, read and deleted like any other.
    table rbridge {
        key = { hdr.packet_in.isValid(): exact @name("always_zero"); }
        actions = { identify; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 2;
    }

    apply {
        if (rbridge.apply().miss) {
            DISCARD(NO_PLAN);
        }
    }
}
