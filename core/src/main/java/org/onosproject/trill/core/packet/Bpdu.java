package org.onosproject.trill.core.packet;

import static org.onosproject.trill.core.packet.MalformedFrameException.require;

import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** What an RBridge needs from a configuration BPDU of STP, RSTP or MSTP (IEEE 802.1Q clause 14). */
@Tuple
@Value.Immutable
public abstract class Bpdu {
    private static final int LLC_SPANNING_TREE = 0x424203;
    private static final int CONFIGURATION = 0x00;
    private static final int RAPID = 0x02;
    private static final int NOTIFICATION = 0x80;

    /** The root bridge; for MSTP, that of the common spanning tree. */
    public abstract BridgeId root();

    /** For how many milliseconds a port of the bridge listens, and then for how many it learns. */
    public abstract int forwardDelay();

    /** Empty for a topology change notification, which names no root, and for other protocols. */
    public static Optional<Bpdu> parse(EthernetFrame frame) throws MalformedFrameException {
        if (!frame.destination().equals(ControlFrames.BRIDGE_GROUP)
                || frame.ethertype() > EthernetFrame.MAX_LENGTH) {
            return Optional.empty();
        }
        ByteReader in =
                new ByteReader(frame.payload(), "the BPDU").slice(frame.ethertype(), "the BPDU");
        if (in.u24() != LLC_SPANNING_TREE || in.u16() != 0) {
            return Optional.empty();
        }
        in.skip(1); // Later versions keep the fields that we read.
        int type = in.u8();
        if (type == NOTIFICATION) {
            return Optional.empty();
        }
        require(type == CONFIGURATION || type == RAPID, "the BPDU is of an unknown type");
        in.skip(1); // The flags.
        BridgeId root = ImmutableBridgeId.of(in.u16(), in.mac());
        in.skip(20); // The cost, the sender, and three other times.
        int forwardDelay = in.u16() * 1000 / 256;
        in.skip(type == RAPID ? 1 : 0);
        return Optional.of(ImmutableBpdu.of(root, forwardDelay));
    }
}
