package org.onosproject.trill.core.packet;

import static org.onosproject.trill.core.packet.ByteWriter.bitIf;

import com.google.common.collect.Lists;
import java.util.Arrays;
import java.util.List;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Nickname;

/** Hellos to and from IS-IS PDUs, which travel under Ethertype 0x22F4. */
public final class HelloCodec {
    static final int LAN_HEADER = 27;
    static final int P2P_HEADER = 20;

    static final int PORT_CAPABILITIES = 143;
    static final int TRILL_NEIGHBOR = 145;
    static final int THREE_WAY = 240;
    static final int SCOPE_FLOODING = 243;
    static final int EXPERIMENTAL = 250;

    static final int VLAN_FLAGS = 1;
    static final int ENABLED_VLANS = 2;
    static final int APPOINTED_FORWARDERS = 3;
    static final int PORT_TRILL_VER = 7;
    static final int VLANS_APPOINTED = 8;

    static final int AF = 0x8000;
    static final int AC = 0x4000;
    static final int VM = 0x2000;
    static final int BY = 0x1000;
    static final int TR = 0x8000;
    static final int SMALLEST = 0x80;
    static final int LARGEST = 0x40;
    static final int FAILED_MTU = 0x80;
    static final int HELLO_REDUCTION = 0x8000_0000;

    private static final int NEIGHBOURS_PER_TLV = (IsIs.MAX_TLV_VALUE - 1) / 9;

    private HelloCodec() {}

    /** Applies the tests of RFC 7177 section 8.3 that need no knowledge of the port. */
    public static Hello decode(byte[] pdu) throws MalformedFrameException {
        return new HelloReader().read(pdu);
    }

    /**
     * Whether the Hello may be sent: its frame, authenticated and without tags, has at most 1,470
     * bytes.
     */
    public static boolean fits(Hello hello) {
        return encode(hello).length <= IsIs.MAX_PDU;
    }

    public static byte[] encode(Hello hello) {
        boolean p2p = hello.pointToPoint();
        ByteWriter tlvs = IsIs.trillTlvs();
        portCapabilities(hello).tlvs().forEach(tlvs::bytes);
        if (p2p) {
            writeThreeWay(tlvs, hello);
        } else {
            writeNeighbours(tlvs, hello);
        }
        if (hello.extendedFlooding()) {
            tlvs.tlv(SCOPE_FLOODING, new ByteWriter().u8(Scope.E_L1FS.code));
        }
        hello.signature().ifPresent(value -> tlvs.tlv(EXPERIMENTAL, new ByteWriter().bytes(value)));

        int header = p2p ? P2P_HEADER : LAN_HEADER;
        ByteWriter out =
                Scope.LEVEL_1
                        .header(p2p ? IsIs.P2P_HELLO : IsIs.LAN_HELLO, header)
                        .u8(IsIs.LEVEL_1)
                        .u48(hello.systemId().value())
                        .u16(hello.holdingTime())
                        .u16(header + tlvs.size());
        if (!p2p) {
            out.u8(hello.priority()).u48(hello.lanId().value());
        }
        return out.u8(hello.pseudonode()).bytes(tlvs.toBytes()).toBytes();
    }

    private static TlvPacker portCapabilities(Hello hello) {
        TlvPacker tlvs = new TlvPacker(PORT_CAPABILITIES, new ByteWriter().u16(0));
        int flags =
                bitIf(hello.appointedForwarder(), AF)
                        | bitIf(hello.accessPort(), AC)
                        | bitIf(hello.vlanMapping(), VM)
                        | bitIf(hello.bypassPseudonode(), BY);
        tlvs.addSubTlv(
                VLAN_FLAGS,
                new ByteWriter()
                        .u16(hello.portId())
                        .u16(hello.nickname().map(Nickname::value).orElse(0))
                        .u16(flags | hello.outerVlan())
                        .u16(bitIf(hello.trunkPort(), TR) | hello.designatedVlan()));
        int word = hello.optionSupport().word() | bitIf(hello.helloReduction(), HELLO_REDUCTION);
        if (word != 0) {
            tlvs.addSubTlv(PORT_TRILL_VER, IsIs.version(word));
        }
        hello.enabledVlans().ifPresent(vlans -> VlanBitmaps.write(tlvs, ENABLED_VLANS, vlans));
        hello.appointedVlans().ifPresent(vlans -> VlanBitmaps.write(tlvs, VLANS_APPOINTED, vlans));
        if (hello.hasAppointments() && hello.appointments().isEmpty()) {
            tlvs.addSubTlv(APPOINTED_FORWARDERS, new ByteWriter());
        }
        for (List<AppointedRange> ranges :
                Lists.partition(hello.appointments(), tlvs.recordsPerSubTlv(0, 6))) {
            ByteWriter records = new ByteWriter();
            for (AppointedRange range : ranges) {
                records.u16(range.appointee().value()).u16(range.first()).u16(range.last());
            }
            tlvs.addSubTlv(APPOINTED_FORWARDERS, records);
        }
        return tlvs;
    }

    private static void writeNeighbours(ByteWriter tlvs, Hello hello) {
        long[] macs =
                hello.neighbours().stream()
                        .mapToLong(MacAddress::toLong)
                        .sorted()
                        .distinct()
                        .toArray();
        if (macs.length == 0 && !hello.smallest() && !hello.largest()) {
            return;
        }
        // Each TLV starts with the last address of the one before, so that they leave no gap.
        int end;
        int start = 0;
        do {
            end = Math.min(start + NEIGHBOURS_PER_TLV, macs.length);
            ByteWriter value =
                    new ByteWriter()
                            .u8(
                                    bitIf(hello.smallest() && start == 0, SMALLEST)
                                            | bitIf(
                                                    hello.largest() && end == macs.length,
                                                    LARGEST));
            Arrays.stream(macs, start, end)
                    .mapToObj(MacAddress::valueOf)
                    .forEach(
                            mac ->
                                    value.u8(bitIf(hello.failedMtu().contains(mac), FAILED_MTU))
                                            .u16(hello.testedMtus().getOrDefault(mac, 0))
                                            .mac(mac));
            tlvs.tlv(TRILL_NEIGHBOR, value);
            start = end - 1;
        } while (end < macs.length);
    }

    private static void writeThreeWay(ByteWriter tlvs, Hello hello) {
        ByteWriter value =
                new ByteWriter()
                        .u8(List.of(Hello.ThreeWay.values()).indexOf(hello.p2pState()))
                        .u32(hello.p2pCircuit());
        hello.p2pNeighbour()
                .ifPresent(other -> value.u48(other.value()).u32(hello.p2pNeighbourCircuit()));
        tlvs.tlv(THREE_WAY, value);
    }
}
