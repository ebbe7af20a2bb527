// Gives a frame, or a copy of it, to the controller, within the budget of its endpoint or else of its port.
control Punt(in headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    direct_meter<bit<2>>(MeterType.packets) endpoint_meter;
    direct_meter<bit<2>>(MeterType.packets) port_meter;
    port_t port = meta.link.mac == 0 ? NEW_PORTS : meta.in_port;
    vlan_t vlan = 0;
    Traffic traffic;
    bit<2> colour = GREEN;

    @noWarn("unused")
    action budget_endpoint(METER_CONFIG) {
        endpoint_meter.read(colour);
    }

    @noWarn("unused")
    action budget_port(METER_CONFIG) {
        port_meter.read(colour);
    }

    table endpoint_budgets {
        key = {
            port: exact @name("port");
            vlan: exact @name("vlan");
            (bit<8>) traffic: exact @name("traffic");
        }
        actions = { budget_endpoint; @defaultonly NoAction; }
        const default_action = NoAction;
        meters = endpoint_meter;
        size = 16384;
    }

    table port_budgets {
        key = {
            port: exact @name("port");
            (bit<8>) traffic: exact @name("traffic");
        }
        actions = { budget_port; @defaultonly NoAction; }
        const default_action = NoAction;
        meters = port_meter;
        size = 1024;
    }

    apply {
        PuntClass kind = meta.punt;
        if (kind == PuntClass.CONTROL || kind == PuntClass.OAM_HOP) {
            traffic = Traffic.CONTROL;
        } else if (kind == PuntClass.LEARNING || kind == PuntClass.REMOTE_LEARNING) {
            traffic = Traffic.LEARNING;
        } else if (kind == PuntClass.SAMPLE) {
            traffic = Traffic.SAMPLE;
        } else {
            traffic = Traffic.SLOW_PATH;
        }
        if (kind == PuntClass.CONTROL || kind == PuntClass.LEARNING || kind == PuntClass.SLOW_PATH
                || kind == PuntClass.ADDRESS_REQUEST) {
            vlan = LINK_VLAN;
            if (vlan == 0) {
                vlan = meta.link.untagged_vlan;
            }
        }

        // The controller's own test frames need no budget.
        if (meta.in_port != CPU_PORT) {
            if (endpoint_budgets.apply().miss) {
                vlan = 0;
                if (port_budgets.apply().miss) {
                    colour = RED;
                }
            }
        }

        if (colour != GREEN) {
            if (kind != PuntClass.SAMPLE) {
                meta.exceeded = { traffic, vlan };
            }
            if (meta.reason == DropReason.NONE) {
                meta.reason = DropReason.PUNT_RATE_LIMITED;
            }
            // An OAM frame that is not reported goes no further, since no budget holds back its answer.
            if (meta.fate == Fate.PUNT || kind == PuntClass.OAM_HOP) {
                meta.fate = Fate.DROP;
                meta.second_copy = PuntClass.NONE;
            }
        } else if (meta.fate == Fate.PUNT) {
            std.egress_spec = (bit<9>) CPU_PORT;
        } else {
            meta.first_copy = kind;
        }
    }
}
