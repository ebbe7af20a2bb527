package org.onosproject.trill.core.packet;

import org.immutables.value.Value;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.Tuple;

/**
 * The "Capabilities and Header Flags Supported" word of PORT-TRILL-VER and TRILL-VER (RFC 7176
 * sections 2.2.4 and 2.3.1), where support for an option bit is that same bit.
 */
@Tuple
@Value.Immutable
public abstract class Capabilities {
    private static final int LABELS = 0x4000_0000;

    // The options draft (section 5) leaves the encoding open, and no RFC has a bit for a TLV
    // option. These are the last two unassigned bits of the port's word. Only the draft profile
    // sets them.
    private static final int FLOW_ID = 0x2;
    private static final int ADDITIONAL_FLAGS = 0x1;

    private static final int RBRIDGE_ADDITIONAL_FLAGS = 0x0004_0000;
    private static final int PORT_FLAGS = 0x1FFC_0000;

    public abstract int word();

    static Capabilities none() {
        return ImmutableCapabilities.of(0);
    }

    /** The hop-by-hop options of one of our ports, for its Hellos. */
    public static Capabilities ofPort(Profile profile, boolean ecn) {
        int tlvs = profile.hasTlvOptions() ? FLOW_ID | ADDITIONAL_FLAGS : 0;
        return ImmutableCapabilities.of((ecn ? profile.ecnFlags() & PORT_FLAGS : 0) | tlvs);
    }

    /** The labels and ingress-to-egress options of one of our RBridges, for its LSP. */
    public static Capabilities ofRBridge(Profile profile, boolean labels, boolean ecn) {
        return ImmutableCapabilities.of(
                (labels ? LABELS : 0)
                        | (ecn ? profile.ecnFlags() & ~PORT_FLAGS : 0)
                        | (profile.hasTlvOptions() ? RBRIDGE_ADDITIONAL_FLAGS : 0));
    }

    /** In an LSP: whether the RBridge knows fine-grained labels. If not, it is single-tag. */
    public boolean labels() {
        return (word() & LABELS) != 0;
    }
}
