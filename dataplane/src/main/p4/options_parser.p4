// Walks the options area a word at a time, and notes the first rule that a TLV breaks (options
// draft, sections 2.3.2, 2.3.3 and 4). The words are kept as they are.
parser OptionsParser(packet_in packet, inout headers_t hdr, inout metadata_t meta) {
    const bit<8> MAX_LENGTH = 120;
    const bit<6> FLOW_ID = 0x08;
    const bit<6> ADDITIONAL_FLAGS = 0x3C;

    bit<8> area_left;
    bit<8> tlv_left;
    bit<32> word;
    // The first byte of the TLV before, plus one.
    bit<9> floor;
    bit<8> first;
    bit<1> mutable;
    bit<8> length;

    state start {
        packet.extract(hdr.flags);
        area_left = (bit<8>) hdr.trill.op_length - 1;
        floor = 0;
        transition between;
    }

    state between {
        transition select(meta.tlvs.fault, area_left) {
            (DropReason.NONE, 0): done;
            (DropReason.NONE, _): head;
            default: accept;
        }
    }

    state head {
        word = packet.lookahead<bit<32>>();
        first = word[31:24];
        mutable = word[23:23];
        length = (bit<8>) word[22:16];
        tlv_left = (length + 5) >> 2;
        if (length > MAX_LENGTH) {
            meta.tlvs.fault = DropReason.OPTION_LENGTH_RESERVED;
        } else if (tlv_left > area_left) {
            meta.tlvs.fault = DropReason.OPTION_OVERRUN;
        } else if ((bit<9>) first + 1 == floor) {
            meta.tlvs.fault = DropReason.OPTION_REPEATED;
        } else if ((bit<9>) first < floor) {
            meta.tlvs.fault = DropReason.OPTION_ORDER;
        }
        floor = (bit<9>) first + 1;
        area_left = area_left - tlv_left;
        transition select(meta.tlvs.fault) {
            DropReason.NONE: body;
            default: accept;
        }
    }

    state body {
        word = packet.lookahead<bit<32>>();
        packet.extract(hdr.tlvs.next);
        tlv_left = tlv_left - 1;
        transition select(tlv_left) {
            0: tail;
            default: body;
        }
    }

    state tail {
        bit<8> padding = ((2 - length) & 3) << 3;
        bit<32> unpadded = word >> padding;
        if (first[7:6] == 0b00) {
            meta.tlvs.critical_hop_by_hop = 1;
        } else if (first[7:6] == 0b10) {
            meta.tlvs.critical_ingress_to_egress = 1;
        }
        word = word ^ (unpadded << padding);
        if (word != 0) {
            meta.tlvs.fault = DropReason.OPTION_PADDING;
        } else if (first[5:0] == FLOW_ID) {
            if (first[7:6] != 0b01 || mutable == 0) {
                meta.tlvs.fault = DropReason.OPTION_FLAGS;
            } else if (length != 6) {
                meta.tlvs.fault = DropReason.OPTION_VALUE;
            }
            // Section 4.1 lets an RBridge use the low bytes alone.
            meta.tlvs.has_flow_id = 1;
            meta.flow = unpadded;
        } else if (first[5:0] == ADDITIONAL_FLAGS && (mutable == 1 || length == 0 || unpadded[7:0] == 0)) {
            DropReason fault = DropReason.OPTION_VALUE;
            if (mutable == 1) {
                fault = DropReason.OPTION_FLAGS;
            }
            if (first[7:7] == 1) {
                meta.tlvs.egress_fault = fault;
            } else {
                meta.tlvs.fault = fault;
            }
        }
        transition between;
    }

    state done {
        meta.tlvs.complete = 1;
        transition accept;
    }
}
