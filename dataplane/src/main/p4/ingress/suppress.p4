// ARP and ND suppression (RFC 8302), as plan.Ingress describes.

register<bit<48>>(1) leased_until;

control RenewLease(inout metadata_t meta, in standard_metadata_t std) {
    apply {
        leased_until.write(0, std.ingress_global_timestamp + LEASE_MICROSECONDS);
        meta.fate = Fate.DROP;
    }
}

// Takes an address request that is about to be flooded. Duplicate-address detection never waits for the
// controller, which only gets a copy.
control Suppress(in headers_t hdr, inout metadata_t meta, in standard_metadata_t std) {
    apply {
        bit<48> until;
        leased_until.read(until, 0);
        mac_t destination = hdr.ethernet.destination;
        bool to_all = destination == BROADCAST;
        bool detection = meta.arp_sender == 0;
        if (hdr.ipv6.isValid()) {
            to_all = destination[47:32] == IPV6_GROUPS;
            detection = hdr.ipv6.addresses[255:128] == 0;
        }
        if (to_all && detection) {
            meta.copy_wanted = 1;
        } else if (to_all && std.ingress_global_timestamp < until) {
            HAND_OVER(ADDRESS_REQUEST);
        }
    }
}
