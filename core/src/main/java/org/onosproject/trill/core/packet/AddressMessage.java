package org.onosproject.trill.core.packet;

import java.util.Optional;
import org.immutables.value.Value;
import org.onlab.packet.IpAddress;
import org.onlab.packet.MacAddress;

/** An ARP message (RFC 826), or a neighbour solicitation or advertisement (RFC 4861). */
@Value.Immutable
public interface AddressMessage {
    /** The source address of the campus's own queries (RFC 8302 section 4.2). */
    MacAddress QUERIER = MacAddress.valueOf("02:54:52:49:4C:4E");

    boolean isRequest();

    /** The address that the sender claims. It is zero in duplicate-address detection. */
    IpAddress sender();

    /** The MAC address that it gives for that. If it gives none, this is the frame's source. */
    MacAddress senderMac();

    /** The address that a request asks for, or the one to which a reply goes. */
    IpAddress target();

    /** Whether it has an option besides its sender's MAC address, as every SEND message has. */
    @Value.Default
    default boolean hasOtherOptions() {
        return false;
    }

    /** An advertisement's router flag. */
    @Value.Default
    default boolean router() {
        return false;
    }

    /** An advertisement's override flag. An anycast address or a proxy answers without it. */
    @Value.Default
    default boolean override() {
        return true;
    }

    /** The result is empty if the frame is something else, or if a station would discard it. */
    static Optional<AddressMessage> parse(EthernetFrame frame) {
        try {
            return Optional.of(AddressMessageReader.read(frame));
        } catch (MalformedFrameException e) {
            return Optional.empty();
        }
    }
}
