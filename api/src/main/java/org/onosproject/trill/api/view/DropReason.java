package org.onosproject.trill.api.view;

import org.onosproject.trill.api.TrillJson;

/** Why a port has lost frames. docs/counters.md gives the remedies. */
public enum DropReason {
    VLAN_NOT_ENABLED(false),
    /** The frames have no VLAN tag, and the port has no untagged VLAN. */
    UNTAGGED_NOT_ENABLED(false),
    /** Another port forwards the VLAN for this link. */
    STANDBY(true),
    /** The gate opens by itself, when a timer ends or a switch confirms. */
    GATE_WAITING(true),
    /** The gate stays shut until an operator acts. */
    GATE_SHUT(false),
    /** No gate is open for the frames, and their VLAN is not known. */
    NO_GATE(false),
    PORT_DISABLED(true),
    NATIVE_ON_TRUNK(false),
    UNBOUND_SOURCE(false),
    NESTED_TAG(false),
    STORM_BROADCAST(false),
    STORM_MULTICAST(false),
    STORM_UNKNOWN_UNICAST(false),
    CONTROL_LIMIT(false),
    /** Only the controller's copies were dropped. */
    LEARNING_LIMIT(true),
    SLOW_PATH_LIMIT(false),
    /**
     * This and the next three are the switch's own counters of the port. Linux also counts here the
     * frames that it has no use for itself, although the user-space datapath forwards them.
     */
    RECEIVE_DROP(true),
    TRANSMIT_DROP(false),
    RECEIVE_ERROR(false),
    TRANSMIT_ERROR(false);

    private final boolean expected;

    DropReason(boolean expected) {
        this.expected = expected;
    }

    /** A stable name for scripts, such as {@code vlan-not-enabled}. */
    public String code() {
        return TrillJson.word(this).replace('_', '-');
    }

    /** Whether a sound campus drops such frames too. */
    public boolean isExpected() {
        return expected;
    }
}
