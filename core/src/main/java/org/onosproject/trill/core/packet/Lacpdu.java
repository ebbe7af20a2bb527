package org.onosproject.trill.core.packet;

import static org.onosproject.trill.core.packet.MalformedFrameException.require;

import java.util.Arrays;
import java.util.List;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Tuple;

/** A frame of the Link Aggregation Control Protocol (IEEE 802.1AX section 6.4.2). */
@Tuple
@Value.Immutable
public abstract class Lacpdu {
    private static final MacAddress SLOW_PROTOCOLS = MacAddress.valueOf("01:80:C2:00:00:02");
    private static final int ETHERTYPE = 0x8809;
    private static final int SUBTYPE = 1;
    private static final int VERSION = 1;
    private static final int ACTOR = 1;
    private static final int PARTNER = 2;
    private static final int COLLECTOR = 3;
    private static final int INFO_LENGTH = 20;
    private static final int INFO_RESERVED = 3;
    private static final int COLLECTOR_LENGTH = 16;
    private static final int LENGTH = 110;

    /** The sender. */
    public abstract LacpInfo actor();

    /** What the sender believes of the receiver. */
    public abstract LacpInfo partner();

    /**
     * Whether the frame claims to be one. A frame with a tag comes from behind the link's far end,
     * and does not.
     */
    public static boolean matches(EthernetFrame frame) {
        return frame.ethertype() == ETHERTYPE
                && frame.destination().equals(SLOW_PROTOCOLS)
                && frame.tags().isEmpty()
                && frame.payload().length > 0
                && frame.payload()[0] == SUBTYPE;
    }

    /** Later versions keep the fields that we read. */
    public static Lacpdu parse(EthernetFrame frame) throws MalformedFrameException {
        ByteReader in = new ByteReader(frame.payload(), "the LACPDU").slice(LENGTH, "the LACPDU");
        in.skip(2);
        return ImmutableLacpdu.of(read(in, ACTOR), read(in, PARTNER));
    }

    private static LacpInfo read(ByteReader in, int type) throws MalformedFrameException {
        require(
                in.u8() == type && in.u8() == INFO_LENGTH,
                "the LACPDU lacks its actor or its partner");
        LacpInfo info =
                ImmutableLacpInfo.of(in.u16(), in.mac(), in.u16(), in.u16(), in.u16(), in.u8());
        in.skip(INFO_RESERVED);
        return info;
    }

    public EthernetFrame toFrame(MacAddress source) {
        ByteWriter out = new ByteWriter().u8(SUBTYPE).u8(VERSION);
        write(out, ACTOR, actor());
        write(out, PARTNER, partner());
        // The collector's delay and the terminator are all zeros.
        out.u8(COLLECTOR).u8(COLLECTOR_LENGTH);
        return ImmutableEthernetFrame.of(
                SLOW_PROTOCOLS, source, List.of(), ETHERTYPE, Arrays.copyOf(out.toBytes(), LENGTH));
    }

    private static void write(ByteWriter out, int type, LacpInfo info) {
        out.u8(type)
                .u8(INFO_LENGTH)
                .u16(info.systemPriority())
                .mac(info.system())
                .u16(info.key())
                .u16(info.portPriority())
                .u16(info.port())
                .u8(info.state())
                .bytes(new byte[INFO_RESERVED]);
    }
}
