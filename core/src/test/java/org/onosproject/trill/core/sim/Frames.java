package org.onosproject.trill.core.sim;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Hello;
import org.onosproject.trill.core.packet.HelloCodec;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableHello;
import org.onosproject.trill.core.packet.ImmutableTag;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.packet.LspCodec;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.SystemId;

/** Frames that stations and foreign RBridges send in simulations. */
public final class Frames {
    public static final MacAddress FOREIGN_MAC = MacAddress.valueOf("02:FF:00:00:00:01");
    public static final SystemId FOREIGN_ID = SystemId.of(0xF00000000001L);
    public static final Nickname FOREIGN_NICKNAME = Nickname.of(999);

    /** A step of parsing that a test expects to succeed. */
    public interface Parse<T> {
        T run() throws MalformedFrameException;
    }

    private Frames() {}

    public static <T> T decode(Parse<T> parse) {
        try {
            return parse.run();
        } catch (MalformedFrameException e) {
            throw new AssertionError(e);
        }
    }

    public static MacAddress station(int number) {
        return MacAddress.valueOf(0x0A00_0000_0000L + number);
    }

    /** An untagged frame of an Ethertype that no switch carries by itself. */
    public static EthernetFrame data(MacAddress source, MacAddress destination) {
        return ImmutableEthernetFrame.of(destination, source, List.of(), 0x9000, new byte[46]);
    }

    public static EthernetFrame tagged(EthernetFrame frame, int... vlans) {
        return ImmutableEthernetFrame.copyOf(frame)
                .withTags(
                        IntStream.of(vlans)
                                .mapToObj(vlan -> ImmutableTag.of(0, false, vlan))
                                .collect(toImmutableList()));
    }

    /** A foreign Hello on VLAN 1 that claims nothing and loses every election. */
    public static ImmutableHello.Builder foreignHello() {
        return ImmutableHello.builder()
                .systemId(FOREIGN_ID)
                .nickname(FOREIGN_NICKNAME)
                .portId(1)
                .holdingTime(9)
                .outerVlan(1)
                .designatedVlan(1);
    }

    /** VLAN 1 is untagged. */
    public static EthernetFrame of(Hello hello, MacAddress source) {
        EthernetFrame frame = isIs(source, HelloCodec.encode(hello));
        return hello.outerVlan() == 1 ? frame : tagged(frame, hello.outerVlan());
    }

    public static EthernetFrame of(Hello hello) {
        return of(hello, FOREIGN_MAC);
    }

    public static EthernetFrame isIs(MacAddress source, byte[] pdu) {
        return ImmutableEthernetFrame.of(
                ControlFrames.ALL_IS_IS_RBRIDGES,
                source,
                List.of(),
                ControlFrames.IS_IS_ETHERTYPE,
                pdu);
    }

    /** The first fragment of an LSP, from the foreign port. */
    public static EthernetFrame of(Lsp lsp) {
        return isIs(FOREIGN_MAC, LspCodec.encode(lsp).get(0).toBytes());
    }

    /** A configuration BPDU of classic STP. */
    public static EthernetFrame bpdu(int root) {
        ByteBuffer payload =
                ByteBuffer.allocate(38)
                        .put(new byte[] {0x42, 0x42, 3, 0, 0, 0, 0, 0})
                        .putShort((short) 0x8000)
                        .put(station(root).toBytes())
                        .put(new byte[20])
                        .putShort((short) (15 * 256));
        return ImmutableEthernetFrame.of(
                ControlFrames.BRIDGE_GROUP, station(root), List.of(), 38, payload.array());
    }
}
