// The ingress side of the gate, which gives a native frame its label (labelling draft, section 4.1).
control Gate(in headers_t hdr, inout metadata_t meta) {
    direct_counter(CounterType.packets_and_bytes) activity;
    // Zero for an untagged or priority-tagged frame.
    vlan_t vlan = 0;

    // The map has four bits for each priority, with those for priority 0 lowest.
    action admit(marked_label_t label, marked32_t priority_map) {
        meta.label = (label_t) label;
        meta.mapped_priority = (bit<3>) (priority_map >> ((bit<8>) meta.priority << 2));
        meta.fate = Fate.BRIDGE;
    }

    action learn_only() {
        HAND_OVER(LEARNING);
    }

    table gates {
        key = {
            meta.in_port: exact @name("port");
            MARKED(vlan): exact @name("vlan");
        }
        actions = { admit; learn_only; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 65536;
    }

    table sources {
        key = {
            MARKED(meta.label): exact @name("label");
            MARKED(hdr.ethernet.source): exact @name("mac");
            meta.in_port: exact @name("port");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        counters = activity;
        size = 65536;
    }

    apply {
        if (hdr.first_tag.isValid()) {
            vlan = hdr.first_tag.id;
            meta.priority = hdr.first_tag.priority;
            meta.drop_eligible = hdr.first_tag.drop_eligible;
        }
        if (meta.link.stations == 1) {
            gates.apply();
        }
        if (meta.fate == Fate.NATIVE) {
            DISCARD(GATE_SHUT);
        } else if (meta.fate == Fate.BRIDGE) {
            // Another switch may take an S-tag for a C-tag, and only the controller knows where one listens.
            if (hdr.payload.ethertype == C_TAG || hdr.payload.ethertype == S_TAG
                    || (meta.group_message == 1 && meta.rbridge.snooping == 1)) {
                HAND_OVER(SLOW_PATH);
            } else if (sources.apply().miss) {
                meta.punt = PuntClass.LEARNING;
            }
        }
    }
}
