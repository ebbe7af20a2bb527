// The ingress side of the gate, which gives a native frame its label (labelling draft, section 4.1).
control Gate(in headers_t hdr, inout metadata_t meta) {
    direct_counter(CounterType.packets_and_bytes) admitted;
    direct_counter(CounterType.packets_and_bytes) inhibited;
    // Zero for an untagged or priority-tagged frame.
    vlan_t tag = 0;
    // Zero unless the endpoint is bound to addresses.
    mac_t source = 0;
    vlan_t bound_vlan = 0;

    action bind(vlan_t vlan) {
        bound_vlan = vlan;
        source = meta.oam == 1 ? FIRST_OAM_SOURCE : hdr.ethernet.source;
    }

    // The map has four bits for each priority, with those for priority 0 lowest.
    action admit(label_t label, vlan_t vlan, bit<32> priority_map, bit<1> suppresses) {
        meta.suppressing = suppresses;
        meta.label = label;
        meta.vlan = vlan;
        meta.mapped_priority = (bit<3>) (priority_map >> ((bit<8>) meta.priority << 2));
        meta.fate = Fate.BRIDGE;
    }

    table opening_ports {
        key = { meta.in_port: exact @name("port"); }
        actions = { NoAction; }
        const default_action = NoAction;
        size = 256;
    }

    table bindings {
        key = {
            meta.in_port: exact @name("port");
            tag: exact @name("vlan");
        }
        actions = { bind; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 65536;
    }

    table gates {
        key = {
            meta.in_port: exact @name("port");
            tag: exact @name("vlan");
            source: exact @name("mac");
        }
        actions = { admit; @defaultonly NoAction; }
        const default_action = NoAction;
        counters = admitted;
        size = 65536;
    }

    // The gates that suppress address requests, without their counters.
    table releasing_gates {
        key = {
            meta.in_port: exact @name("port");
            tag: exact @name("vlan");
        }
        actions = { admit; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 65536;
    }

    // Those of an inhibited forwarder that still learns.
    table learning_gates {
        key = {
            meta.in_port: exact @name("port");
            tag: exact @name("vlan");
            source: exact @name("mac");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        counters = inhibited;
        size = 65536;
    }

    apply {
        if (hdr.first_tag.isValid()) {
            tag = hdr.first_tag.id;
            meta.priority = hdr.first_tag.priority;
            meta.drop_eligible = hdr.first_tag.drop_eligible;
        }
        if (meta.released == 1) {
            if (releasing_gates.apply().hit) {
                return;
            }
        }
        if (opening_ports.apply().hit) {
            HAND_OVER(EARLY);
            return;
        }
        bindings.apply();
        if (gates.apply().hit) {
            // Another bridge may take a further tag for a C-tag, and only the controller knows where one listens.
            // Our probes must never cross the campus.
            // The answers to the controller's own queries are for it alone.
            if (hdr.ethernet.destination == QUERIER || hdr.payload.ethertype == C_TAG
                    || is_foreign_tag(hdr.payload.ethertype) || hdr.payload.ethertype == PROBE
                    || (meta.group_message == 1 && meta.rbridge.snooping == 1)) {
                HAND_OVER(SLOW_PATH);
            }
        } else if (learning_gates.apply().hit) {
            HAND_OVER(LEARNING);
        } else if (bound_vlan != 0) {
            meta.exceeded = { Traffic.UNBOUND_SOURCE, bound_vlan };
            DISCARD(UNBOUND_SOURCE);
        } else if (hdr.first_tag.isValid()) {
            // Samples tell the controller which VLANs the one counter stands for.
            meta.refusal = Refusal.TAGGED;
            meta.reason = DropReason.GATE_SHUT;
            HAND_OVER(SAMPLE);
        } else {
            meta.refusal = Refusal.UNTAGGED;
            DISCARD(GATE_SHUT);
        }
    }
}
