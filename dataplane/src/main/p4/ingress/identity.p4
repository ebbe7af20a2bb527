// Loads who this RBridge is. Until it has been told, it forwards nothing.
control Identity(in headers_t hdr, inout metadata_t meta) {
    action identify(marked_nickname_t nickname, bit<1> single_tag, bit<1> ecn, bit<1> flow_id, bit<1> snooping,
                    bit<8> congested_depth, marked16_t label_ethertype, bit<1> labels_look_like_vlans,
                    bit<1> tlv_options, marked32_t critical_hop_by_hop, marked32_t critical_ingress_to_egress,
                    marked32_t critical_congestion, bit<8> ecn_shift, bit<1> merges_ecn) {
        meta.rbridge = {
            (nickname_t) nickname, single_tag, ecn, flow_id, snooping, congested_depth, (bit<16>) label_ethertype,
            labels_look_like_vlans, tlv_options, (bit<32>) critical_hop_by_hop, (bit<32>) critical_ingress_to_egress,
            (bit<32>) critical_congestion, ecn_shift, merges_ecn
        };
    }

    // Its one entry has a key, because ONOS can neither remove nor count a default entry.
    table rbridge {
        key = { hdr.packet_out.isValid(): exact @name("from_controller"); }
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
