// Copies a frame as it leaves a mirrored port.
control Mirror(inout metadata_t meta) {
    action mirror_leaving(bit<32> session) {
        clone_preserving_field_list(CloneType.E2E, session, CLONED);
    }

    table mirrored_out {
        key = { meta.out_port: exact @name("port"); }
        actions = { mirror_leaving; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 256;
    }

    apply {
        // A ping's frames must not leave the campus. The controller copies the frames that it sends itself.
        if (meta.oam == 0 && (meta.in_port != CPU_PORT || meta.fate != Fate.AS_IT_IS)) {
            mirrored_out.apply();
        }
    }
}
