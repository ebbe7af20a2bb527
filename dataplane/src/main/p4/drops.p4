// Drops what is to be dropped, and counts it for the whole switch by its reason.
control Drops(inout metadata_t meta, inout standard_metadata_t std) {
    direct_counter(CounterType.packets_and_bytes) frames;

    table reasons {
        key = { (bit<8>) meta.reason: exact @name("reason"); }
        actions = { NoAction; }
        const default_action = NoAction;
        counters = frames;
        size = 64;
    }

    apply {
        if (meta.reason != DropReason.NONE) {
            reasons.apply();
        }
        if (meta.fate == Fate.DROP) {
            mark_to_drop(std);
        }
    }
}
