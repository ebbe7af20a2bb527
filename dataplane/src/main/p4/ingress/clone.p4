// Makes the copies of a frame as it arrived: for the controller, and for mirrors. A frame can have only
// one clone session, so a mirror's includes the controller. egress/copies.p4 keeps the copies that are wanted.
control Clone(inout metadata_t meta) {
    bit<32> chosen = 0;

    action mirror_arriving(bit<32> session) {
        chosen = session;
    }

    table mirrored_in {
        key = { meta.in_port: exact @name("port"); }
        actions = { mirror_arriving; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 256;
    }

    apply {
        if (meta.second_copy != PuntClass.NONE) {
            chosen = TWO_COPIES_SESSION;
        } else if (meta.first_copy != PuntClass.NONE) {
            chosen = ONE_COPY_SESSION;
        }
        // The frames of a ping must not leave the campus. A released frame was copied when it arrived.
        if (meta.oam == 0 && meta.released == 0) {
            mirrored_in.apply();
        }
        if (chosen != 0) {
            clone_preserving_field_list(CloneType.I2E, chosen, CLONED);
        }
    }
}
