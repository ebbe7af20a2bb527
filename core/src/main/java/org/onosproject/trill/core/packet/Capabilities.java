package org.onosproject.trill.core.packet;

import static org.onosproject.trill.core.packet.ByteWriter.bitIf;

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
    private static final int E_L1FS = 0x0800_0000;

    // The options draft (section 5) leaves the encoding open, and no RFC has a bit for a TLV
    // option. These are the last two unassigned bits of the port's word. Only the draft profile
    // sets them.
    private static final int FLOW_ID = 0x2;
    private static final int ADDITIONAL_FLAGS = 0x1;

    private static final int RBRIDGE_ADDITIONAL_FLAGS = 0x0004_0000;
    private static final int PORT_FLAGS = 0x1FFC_0000;

    public abstract int word();

    public static Capabilities none() {
        return ImmutableCapabilities.of(0);
    }

    /** The hop-by-hop options of one of our ports that speaks TRILL, for its Hellos. */
    public static Capabilities ofPort(Profile profile, boolean ecn) {
        int tlvs = profile.hasTlvOptions() ? FLOW_ID | ADDITIONAL_FLAGS : 0;
        return ImmutableCapabilities.of((ecn ? profile.ecnFlags() & PORT_FLAGS : 0) | tlvs);
    }

    /**
     * What one of our RBridges supports, for its LSP. It has ingress-to-egress options only if it
     * speaks TRILL.
     */
    public static Capabilities ofRBridge(
            Profile profile, boolean labels, boolean options, boolean ecn) {
        return ImmutableCapabilities.of(
                E_L1FS
                        | bitIf(labels, LABELS)
                        | bitIf(options && ecn, profile.ecnFlags() & ~PORT_FLAGS)
                        | bitIf(options && profile.hasTlvOptions(), RBRIDGE_ADDITIONAL_FLAGS));
    }

    /** In a Hello: whether the port has the options that only the draft profile has. */
    public boolean hasTlvOptions() {
        return (word() & (FLOW_ID | ADDITIONAL_FLAGS)) != 0;
    }

    /** In an LSP: whether the RBridge knows fine-grained labels. If not, it is single-tag. */
    public boolean labels() {
        return (word() & LABELS) != 0;
    }
}
