// Leaves a native frame with at most its first tag.
control Decapsulate(inout headers_t hdr) {
    apply {
        hdr.outer.setInvalid();
        hdr.outer_tag.setInvalid();
        hdr.trill.setInvalid();
        if (hdr.flags.isValid()) {
            hdr.flags.setInvalid();
            hdr.tlvs.pop_front(TLV_WORDS);
        }
        // Every tag beyond the label goes (labelling draft, section 7.1).
        hdr.second_tag.setInvalid();
        hdr.extra_tags.pop_front(EXTRA_TAGS);
    }
}
