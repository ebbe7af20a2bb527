package org.onosproject.trill.openflow;

/** Which rule wins when several in one table match. A later rank beats an earlier one. */
enum Rank {
    FALLBACK,
    USUAL,

    ABOVE_USUAL,
    SPECIFIC,
    ABOVE_SPECIFIC,
    OVERRIDING;

    /** Above the 40000 at which ONOS punts ARP for its host provider. */
    private static final int LOWEST = 50000;

    int priority() {
        return LOWEST + ordinal();
    }

    /** The rank of a rule's twin for frames from a hybrid port. */
    Rank hairpin() {
        return this == USUAL ? ABOVE_USUAL : ABOVE_SPECIFIC;
    }
}
