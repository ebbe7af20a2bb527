package org.onosproject.trill.dataplane.spi;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.onlab.packet.MacAddress;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.core.packet.Tag;

/**
 * The few refused frames that tell a switch's master which VLANs a port's one counter stands for.
 */
public final class Samples {
    public static final int PER_SECOND = 2;
    public static final int BURST = 10;

    private static final int TAG_CONTROL = 2 * MacAddress.MAC_ADDRESS_LENGTH + Short.BYTES;

    private Samples() {}

    /** The port, and the VLAN of the first tag. */
    public static Optional<Endpoint> read(InboundPacket sample) {
        ByteBuffer frame = sample.unparsed();
        return frame.limit() < TAG_CONTROL + Short.BYTES
                ? Optional.empty()
                : Optional.of(
                        Endpoint.of(
                                sample.receivedFrom(), frame.getChar(TAG_CONTROL) & Tag.VLAN_MASK));
    }
}
