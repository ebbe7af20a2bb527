package org.onosproject.trill.app.northbound.shell;

import java.nio.ByteBuffer;
import java.time.Instant;
import org.onlab.packet.Ethernet;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.view.CapturedFrame;

/** A captured frame in one line: its time, addresses, VLAN tags, Ethertype and length. */
final class FrameText {
    private static final int ADDRESS = MacAddress.MAC_ADDRESS_LENGTH;
    private static final int TAG = 4;
    private static final int VLAN_MASK = 0xfff;

    private FrameText() {}

    static String of(CapturedFrame frame) {
        byte[] bytes = frame.bytes();
        StringBuilder line = new StringBuilder(Instant.ofEpochMilli(frame.time()).toString());
        if (bytes.length >= 2 * ADDRESS + Short.BYTES) {
            ByteBuffer rest = ByteBuffer.wrap(bytes);
            MacAddress destination = address(rest);
            line.append("  ").append(address(rest)).append(" > ").append(destination);
            short type = rest.getShort();
            while ((type == Ethernet.TYPE_VLAN || type == Ethernet.TYPE_QINQ)
                    && rest.remaining() >= TAG) {
                line.append("  VLAN ").append(rest.getShort() & VLAN_MASK);
                type = rest.getShort();
            }
            line.append(String.format("  0x%04x", type));
        }
        return line.append("  ").append(Figures.counted(bytes.length, "byte")).toString();
    }

    private static MacAddress address(ByteBuffer from) {
        byte[] address = new byte[ADDRESS];
        from.get(address);
        return MacAddress.valueOf(address);
    }
}
