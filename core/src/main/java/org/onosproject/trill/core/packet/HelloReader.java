package org.onosproject.trill.core.packet;

import static org.onosproject.trill.core.packet.MalformedFrameException.require;

import com.google.common.primitives.Bytes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;

/** Decodes one Hello, gathering what several TLVs may each give a part of. */
final class HelloReader {
    private final ImmutableHello.Builder hello = ImmutableHello.builder();
    private final Set<Long> neighbours = new TreeSet<>();
    private final Map<Integer, VlanSet> bitmaps = new HashMap<>();
    private boolean pointToPoint;
    private boolean hasArea;
    private boolean hasFlags;
    private boolean hasThreeWay;
    private int neighbourFlags;
    private OptionalInt capabilities = OptionalInt.empty();

    Hello read(byte[] pdu) throws MalformedFrameException {
        pointToPoint = IsIs.pduType(pdu) == IsIs.P2P_HELLO;
        int header = pointToPoint ? HelloCodec.P2P_HEADER : HelloCodec.LAN_HEADER;
        ByteReader in = new ByteReader(pdu, "the Hello");
        IsIs.readHeader(in, Scope.LEVEL_1, pointToPoint ? IsIs.P2P_HELLO : IsIs.LAN_HELLO, header);
        require((in.u8() & 3) == IsIs.LEVEL_1, "the circuit type is not 1");
        hello.pointToPoint(pointToPoint).systemId(SystemId.of(in.u48())).holdingTime(in.u16());
        int length = in.u16();
        if (!pointToPoint) {
            hello.priority(in.u8() & 0x7F).lanId(SystemId.of(in.u48()));
        }
        hello.pseudonode(in.u8());
        IsIs.readTlvs(in.slice(length - header, "the Hello"), this::readTlv);

        require(hasArea, "the Hello has no area address");
        require(hasFlags, "the Hello has no VLAN-FLAGS sub-TLV");
        require(hasThreeWay || !pointToPoint, "the Hello has no three-way handshake TLV");
        if (!pointToPoint) {
            neighbours.forEach(mac -> hello.addNeighbours(MacAddress.valueOf(mac)));
            hello.smallest((neighbourFlags & HelloCodec.SMALLEST) != 0)
                    .largest((neighbourFlags & HelloCodec.LARGEST) != 0);
        }
        int word = capabilities.orElse(0);
        return hello.enabledVlans(Optional.ofNullable(bitmaps.get(HelloCodec.ENABLED_VLANS)))
                .appointedVlans(Optional.ofNullable(bitmaps.get(HelloCodec.VLANS_APPOINTED)))
                .helloReduction((word & HelloCodec.HELLO_REDUCTION) != 0)
                .optionSupport(ImmutableCapabilities.of(word & ~HelloCodec.HELLO_REDUCTION))
                .build();
    }

    private void readTlv(int type, ByteReader value) throws MalformedFrameException {
        switch (type) {
            case IsIs.AREA_ADDRESSES:
                require(Arrays.equals(value.rest(), new byte[] {1, 0}), "the area is not zero");
                hasArea = true;
                break;
            case IsIs.PROTOCOLS_SUPPORTED:
                require(
                        Bytes.contains(value.rest(), (byte) IsIs.TRILL_NLPID),
                        "TRILL is not among the protocols supported");
                break;
            case HelloCodec.PORT_CAPABILITIES:
                if (IsIs.readIsBaseTopology(value)) {
                    IsIs.readTlvs(value, this::readPortCapability);
                }
                break;
            case HelloCodec.TRILL_NEIGHBOR:
                readNeighbours(value);
                break;
            case HelloCodec.THREE_WAY:
                readThreeWay(value);
                break;
            case HelloCodec.SCOPE_FLOODING:
                hello.extendedFlooding(Bytes.contains(value.rest(), (byte) Scope.E_L1FS.code));
                break;
            case HelloCodec.EXPERIMENTAL:
                hello.signature(value.rest());
                break;
            default:
                break;
        }
    }

    private void readPortCapability(int type, ByteReader value) throws MalformedFrameException {
        switch (type) {
            case HelloCodec.VLAN_FLAGS:
                readFlags(value);
                break;
            case HelloCodec.ENABLED_VLANS:
            case HelloCodec.VLANS_APPOINTED:
                bitmaps.merge(type, VlanBitmaps.read(value), VlanSet::union);
                break;
            case HelloCodec.APPOINTED_FORWARDERS:
                readAppointments(value);
                break;
            case HelloCodec.PORT_TRILL_VER:
                value.skip(1);
                // A capability counts only if every occurrence has it.
                capabilities = OptionalInt.of(capabilities.orElse(-1) & (int) value.u32());
                break;
            default:
                break;
        }
    }

    private void readFlags(ByteReader in) throws MalformedFrameException {
        require(!hasFlags, "the Hello has two VLAN-FLAGS sub-TLVs");
        hasFlags = true;
        hello.portId(in.u16()).nickname(IsIs.readNickname(in));
        int outer = in.u16();
        int designated = in.u16();
        hello.appointedForwarder((outer & HelloCodec.AF) != 0)
                .accessPort((outer & HelloCodec.AC) != 0)
                .vlanMapping((outer & HelloCodec.VM) != 0)
                .bypassPseudonode((outer & HelloCodec.BY) != 0)
                .outerVlan(outer & Tag.VLAN_MASK)
                .trunkPort((designated & HelloCodec.TR) != 0)
                .designatedVlan(designated & Tag.VLAN_MASK);
    }

    private void readAppointments(ByteReader in) throws MalformedFrameException {
        hello.hasAppointments(true);
        while (in.hasMore()) {
            Optional<Nickname> appointee = IsIs.readNickname(in);
            int first = in.u16() & Tag.VLAN_MASK;
            int last = in.u16() & Tag.VLAN_MASK;
            appointee.ifPresent(
                    name -> hello.addAppointments(ImmutableAppointedRange.of(name, first, last)));
        }
    }

    private void readNeighbours(ByteReader in) throws MalformedFrameException {
        int flags = in.u8();
        // A size of zero stands for six bytes. Any other is not a list of Ethernet addresses.
        if (pointToPoint || (flags & 0x1F) != 0) {
            return;
        }
        neighbourFlags |= flags;
        while (in.hasMore()) {
            boolean failed = (in.u8() & HelloCodec.FAILED_MTU) != 0;
            int mtu = in.u16();
            MacAddress mac = in.mac();
            if (neighbours.add(mac.toLong()) && mtu != 0) {
                hello.putTestedMtus(mac, mtu);
            }
            if (failed) {
                hello.addFailedMtu(mac);
            }
        }
    }

    private void readThreeWay(ByteReader in) throws MalformedFrameException {
        if (!pointToPoint) {
            return;
        }
        hasThreeWay = true;
        int state = in.u8();
        require(state < Hello.ThreeWay.values().length, "the three-way state is unknown");
        hello.p2pState(List.of(Hello.ThreeWay.values()).get(state)).p2pCircuit(in.u32());
        if (in.hasMore()) {
            hello.p2pNeighbour(SystemId.of(in.u48())).p2pNeighbourCircuit(in.u32());
        }
    }
}
