package org.onosproject.trill.dataplane.openflow;

/**
 * What one table tells a later one about a frame, in the tunnel ID, which serves as a second
 * register. Open vSwitch does not keep it when it parses a frame anew, so no note is read after a
 * {@code pop_mpls} to another Ethertype, or after a SELECT group.
 */
final class RegisterMark {
    /** Ingressed here, from a known station. */
    static final int KNOWN_SOURCE = 1;

    /** Ingressed here, and the controller is owed a copy. */
    static final int UNKNOWN_SOURCE = 2;

    static final int FROM_TRUNK = 3;

    private RegisterMark() {}

    static int priority(int priority) {
        return 0x10 | priority;
    }

    static int destinationPort(int bits) {
        return 0x20 | bits;
    }

    /** A frame from an unknown source has no lane at its ingress switch. */
    static int lane(int lane) {
        return 0x30 | lane;
    }
}
