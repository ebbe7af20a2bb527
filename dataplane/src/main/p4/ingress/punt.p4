// Gives a frame, or a copy of it, to the controller, within a budget for each port and class.
//
// ONOS 2.5 cannot program a P4 meter. Each budget is therefore one register, which holds the time at
// which the frames let through so far would have been due (the generic cell rate algorithm).
control Punt(inout metadata_t meta, inout standard_metadata_t std) {
    register<bit<48>>(2048) due_times;
    // Both in microseconds.
    bit<48> interval = 0;
    bit<48> tolerance = 0;

    action police(marked32_t frame_interval, marked32_t burst_time) {
        interval = (bit<48>) (bit<32>) frame_interval;
        tolerance = (bit<48>) (bit<32>) burst_time;
    }

    table punt_budgets {
        key = { (bit<8>) meta.punt: exact @name("punt_class"); }
        actions = { police; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 8;
    }

    apply {
        bit<48> now = std.ingress_global_timestamp;
        bit<48> due;
        bool allowed;
        punt_budgets.apply();
        @atomic {
            bit<32> index = (bit<32>) (meta.in_port ++ ((bit<8>) meta.punt)[2:0]);
            due_times.read(due, index);
            // A time further ahead than we ever write means that the clock has wrapped.
            if (due < now || due > now + tolerance + interval) {
                due = now;
            }
            allowed = due < now + tolerance;
            if (allowed) {
                due_times.write(index, due + interval);
            }
        }
        if (meta.fate != Fate.PUNT) {
            if (allowed) {
                clone_preserving_field_list(CloneType.I2E, LEARNING_SESSION, CLONED);
            } else if (meta.reason == DropReason.NONE) {
                meta.reason = DropReason.PUNT_RATE_LIMITED;
            }
        } else if (allowed) {
            std.egress_spec = (bit<9>) CPU_PORT;
        } else {
            DISCARD(PUNT_RATE_LIMITED);
        }
    }
}
