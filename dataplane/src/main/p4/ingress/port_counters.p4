// Counts, for each port and endpoint, the frames that no gate admits and those that exceed a limit.
control PortCounters(in metadata_t meta) {
    direct_counter(CounterType.packets_and_bytes) refused;
    direct_counter(CounterType.packets_and_bytes) excess;

    table refusals {
        key = {
            meta.in_port: exact @name("port");
            (bit<8>) meta.refusal: exact @name("refusal");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        counters = refused;
        size = 1024;
    }

    table limit_drops {
        key = {
            meta.in_port: exact @name("port");
            meta.exceeded.vlan: exact @name("vlan");
            (bit<8>) meta.exceeded.traffic: exact @name("traffic");
        }
        actions = { NoAction; }
        const default_action = NoAction;
        counters = excess;
        size = 65536;
    }

    apply {
        if (meta.refusal != Refusal.NONE) {
            refusals.apply();
        }
        if (meta.exceeded.traffic != Traffic.NONE) {
            limit_drops.apply();
        }
    }
}
