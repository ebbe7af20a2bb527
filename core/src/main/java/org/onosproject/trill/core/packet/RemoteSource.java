package org.onosproject.trill.core.packet;

import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;

/**
 * A station behind a foreign RBridge, as the egress switch reports it (RFC 6325 section 4.8.1).
 *
 * <p>The report is a copy of the decapsulated frame. That frame has lost its label and its ingress
 * nickname, so the switch writes both over the destination address:
 *
 * <pre>0x02 for a VLAN or 0x06 for a fine-grained label(1) X and Y(3) nickname(2)</pre>
 *
 * Any station can send to such an address. Only the reason of the punt shows that a switch wrote
 * it.
 */
@Tuple
@Value.Immutable
public interface RemoteSource {
    int VLAN = 0x02;
    int FINE_GRAINED = 0x06;

    Label label();

    MacAddress mac();

    Nickname ingress();

    /** The destination address of the copies of one RBridge's frames in one label. */
    static MacAddress destination(Label label, Nickname ingress) {
        return MacAddress.valueOf(
                new ByteWriter()
                        .u8(label.isFine() ? FINE_GRAINED : VLAN)
                        .u24(label.value())
                        .u16(ingress.value())
                        .toBytes());
    }

    static RemoteSource parse(byte[] frame) throws MalformedFrameException {
        ByteReader in = new ByteReader(frame, "the copy for learning");
        int kind = in.u8();
        Label parts = Label.fine(in.u24());
        int ingress = in.u16();
        boolean vlan = kind == VLAN && VlanSet.isVlan(parts.high()) && parts.low() == 0;
        if (!(vlan || kind == FINE_GRAINED) || !Nickname.isValid(ingress)) {
            throw new MalformedFrameException("the copy for learning names no label or nickname");
        }
        return ImmutableRemoteSource.of(
                vlan ? Label.vlan(parts.high()) : parts, in.mac(), Nickname.of(ingress));
    }

    /** The copy of an IPv4 frame with no payload. Nothing after the addresses is ever read. */
    default byte[] toBytes() {
        return new ByteWriter()
                .mac(destination(label(), ingress()))
                .mac(mac())
                .u16(EthernetFrame.IPV4)
                .toBytes();
    }
}
