// Limits the native frames that would be flooded. A frame meets its endpoint's limit first, so those
// that this drops do not use up the port's.
control StormControl(in headers_t hdr, inout metadata_t meta) {
    direct_meter<bit<2>>(MeterType.packets) endpoint_meter;
    direct_meter<bit<2>>(MeterType.packets) port_meter;
    Traffic traffic;
    bit<2> colour = GREEN;

    @noWarn("unused")
    action limit_endpoint(METER_CONFIG) {
        endpoint_meter.read(colour);
    }

    @noWarn("unused")
    action limit_port(METER_CONFIG) {
        port_meter.read(colour);
    }

    // A meter cannot have the rate 0.
    action forbid() {
        colour = RED;
    }

    table endpoint_storms {
        key = {
            meta.in_port: exact @name("port");
            meta.vlan: exact @name("vlan");
            (bit<8>) traffic: exact @name("traffic");
        }
        actions = { limit_endpoint; forbid; @defaultonly NoAction; }
        const default_action = NoAction;
        meters = endpoint_meter;
        size = 32768;
    }

    table port_storms {
        key = {
            meta.in_port: exact @name("port");
            (bit<8>) traffic: exact @name("traffic");
        }
        actions = { limit_port; forbid; @defaultonly NoAction; }
        const default_action = NoAction;
        meters = port_meter;
        size = 1024;
    }

    apply {
        if (hdr.ethernet.destination == BROADCAST) {
            traffic = Traffic.BROADCAST;
        } else if (hdr.ethernet.destination[40:40] == 1) {
            traffic = Traffic.MULTICAST;
        } else {
            traffic = Traffic.UNKNOWN_UNICAST;
        }
        vlan_t vlan = meta.vlan;
        endpoint_storms.apply();
        if (colour == GREEN) {
            vlan = 0;
            port_storms.apply();
        }
        if (colour != GREEN) {
            meta.exceeded = { traffic, vlan };
            DISCARD(STORM_CONTROL);
        }
    }
}
