// Keeps the clones that are wanted. A session sends the controller up to two, numbered 0 and 1. The
// second is an OAM frame's answer, or else a capture. A mirror's session also sends one to each port.
control Copies(inout headers_t hdr, inout metadata_t meta, in standard_metadata_t std) {
    direct_meter<bit<2>>(MeterType.packets) capture_meter;
    port_t mirrored = std.instance_type == INGRESS_CLONE ? meta.in_port : meta.out_port;
    port_t target = (port_t) std.egress_port;
    vlan_t vlan = 0;
    bit<2> colour = GREEN;

    @noWarn("unused")
    action budget_capture(METER_CONFIG) {
        capture_meter.read(colour);
    }

    table port_mirrors {
        key = {
            mirrored: exact @name("port");
            std.instance_type: exact @name("clone_type");
            target: exact @name("target");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        size = 1024;
    }

    table vlan_mirrors {
        key = {
            mirrored: exact @name("port");
            std.instance_type: exact @name("clone_type");
            target: exact @name("target");
            vlan: exact @name("vlan");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        size = 1024;
    }

    table capture_budget {
        key = { target: exact @name("port"); }
        actions = { budget_capture; @defaultonly NoAction; }
        const default_action = NoAction;
        meters = capture_meter;
        size = 2;
    }

    apply {
        meta.fate = Fate.DROP;
        if (target == CPU_PORT && std.egress_rid == 0) {
            if (std.instance_type == INGRESS_CLONE) {
                meta.punt = meta.first_copy;
            }
        } else if (target == CPU_PORT && meta.second_copy != PuntClass.NONE) {
            meta.punt = meta.second_copy;
        } else {
            vlan = LINK_VLAN;
            if (port_mirrors.apply().hit) {
                meta.fate = Fate.AS_IT_IS;
            } else if (vlan_mirrors.apply().hit) {
                meta.fate = Fate.AS_IT_IS;
            }
            if (meta.fate == Fate.AS_IT_IS && target == CPU_PORT) {
                meta.fate = Fate.DROP;
                if (capture_budget.apply().hit) {
                    meta.punt = colour == GREEN ? PuntClass.CAPTURE : PuntClass.NONE;
                }
            }
        }
        if (meta.punt != PuntClass.NONE) {
            meta.fate = Fate.PUNT;
        }
    }
}
