// ARP and ND suppression (RFC 8302), as plan.Ingress describes.

register<bit<48>>(1) leased_until;

control RenewLease(inout metadata_t meta, in standard_metadata_t std) {
    apply {
        leased_until.write(0, std.ingress_global_timestamp + LEASE_MICROSECONDS);
        meta.fate = Fate.DROP;
    }
}

// Takes an address request that is about to be flooded.
control Suppress(in headers_t hdr, inout metadata_t meta, in standard_metadata_t std) {
    apply {
        bit<48> until;
        leased_until.read(until, 0);
        mac_t destination = hdr.ethernet.destination;
        if (std.ingress_global_timestamp < until
                && (hdr.ipv6.isValid() ? destination[47:32] == IPV6_GROUPS : destination == BROADCAST)) {
            HAND_OVER(ADDRESS_REQUEST);
        }
    }
}
