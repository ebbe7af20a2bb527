// Tells the controller where a frame arrived, and why it gets it.
control PacketIn(inout headers_t hdr, in metadata_t meta) {
    Decapsulate() decapsulate;

    apply {
        if (meta.punt == PuntClass.REMOTE_LEARNING && hdr.trill.isValid()) {
            // As packet.RemoteSource reads it.
            hdr.ethernet.destination = 5w0 ++ meta.label[24:24] ++ 2w2 ++ meta.label[23:0] ++ hdr.trill.ingress;
            decapsulate.apply(hdr);
            hdr.first_tag.setInvalid();
        } else if (meta.punt == PuntClass.SAMPLE) {
            // Nothing learns a group address.
            hdr.ethernet.source = BROADCAST;
        }
        hdr.packet_in = { meta.in_port, (bit<8>) meta.punt };
    }
}
