package org.onosproject.trill.core.packet;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;

class HelloCodecTest {
    private static final String AREA = "01020100";
    private static final String FLAGS = "8F0C 0000 0108 0007 0101 800A 0001";

    private static ImmutableHello.Builder plain() {
        return ImmutableHello.builder()
                .systemId(SystemId.of(1))
                .holdingTime(9)
                .portId(7)
                .outerVlan(10)
                .designatedVlan(1);
    }

    /** A LAN Hello from system 1, with these TLVs. */
    private static byte[] pdu(String tlvs) {
        return Hex.bytes(
                String.format(
                                "831B 0100 0F01 0001 01 000000000001 0009 %04X 40 000000000001 01",
                                27 + Hex.bytes(tlvs).length)
                        + tlvs);
    }

    @Test
    void everyHelloSurvivesTheRoundTrip() throws Exception {
        for (int seed = 0; seed < 500; seed++) {
            Hello hello = new Samples(seed).hello();
            byte[] pdu = HelloCodec.encode(hello);
            Hello decoded = HelloCodec.decode(Arrays.copyOf(pdu, pdu.length + seed % 3));
            assertThat(decoded).as("seed %d", seed).isEqualTo(hello);
            assertThat(decoded.signature().map(Hex::of)).isEqualTo(hello.signature().map(Hex::of));
            hello.signature().ifPresent(value -> assertThat(Hex.of(pdu)).endsWith(Hex.of(value)));
        }
    }

    @Test
    void eightyThreeAppointeesWithTwoRangesEachFit() {
        ImmutableHello.Builder hello =
                plain().enabledVlans(VlanSet.of(100)).helloReduction(true).signature(new byte[40]);
        for (int appointee = 1; appointee <= 83; appointee++) {
            hello.addAppointments(
                    ImmutableAppointedRange.of(Nickname.of(appointee), 1, 99),
                    ImmutableAppointedRange.of(Nickname.of(appointee), 101, 4094));
        }
        assertThat(HelloCodec.fits(hello.build())).isTrue();
        assertThat(HelloCodec.fits(hello.enabledVlans(VlanSet.ALL).build())).isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "0, 10, 1-10",
        "4000, 4095, 4000-4094",
        "0, 4095, 1-4094",
        "0, 0, ''",
        "4095, 4095, ''",
        "9, 8, ''"
    })
    void aRangeThatIncludesAnIllegalIdHoldsForTheRest(int first, int last, String vlans) {
        assertThat(ImmutableAppointedRange.of(Nickname.of(1), first, last).vlans())
                .hasToString(vlans);
    }

    @ParameterizedTest
    @CsvSource({
        FLAGS + ", the Hello has no area address",
        "01020149" + FLAGS + ", the area is not zero",
        AREA + ", the Hello has no VLAN-FLAGS sub-TLV",
        AREA + FLAGS + FLAGS + ", the Hello has two VLAN-FLAGS sub-TLVs",
        AREA + FLAGS + "8101CC, TRILL is not among the protocols supported",
        AREA + FLAGS + "9105C0, the Hello is cut short",
        AREA + FLAGS + "8F07 0000 0303 010100, a TLV is cut short",
    })
    void aBadHelloIsRefusedWithItsReason(String tlvs, String reason) {
        assertThatThrownBy(() -> HelloCodec.decode(pdu(tlvs)))
                .isInstanceOf(MalformedFrameException.class)
                .hasMessage(reason);
    }

    @ParameterizedTest
    @CsvSource({
        "0, 130, not IS-IS",
        "1, 20, wrong length",
        "2, 2, version",
        "3, 8, system IDs",
        "4, 16, another type",
        "7, 3, Maximum Area",
        "8, 3, circuit type"
    })
    void aBadHeaderIsRefusedWithItsReason(int offset, int value, String reason) {
        byte[] pdu = pdu(AREA + FLAGS);
        pdu[offset] = (byte) value;
        assertThatThrownBy(() -> HelloCodec.decode(pdu)).hasMessageContaining(reason);
    }

    @Test
    void whatIsUnknownOrOfAnotherTopologyIsSkipped() throws Exception {
        Hello hello =
                HelloCodec.decode(
                        pdu(
                                AREA
                                        + "FE02FFFF"
                                        + FLAGS
                                        + "8F0A 0002 0306 0005 0001 0009"
                                        + "8F04 0000 6300"));
        assertThat(hello.appointedForwarder()).isTrue();
        assertThat(hello.hasAppointments()).isFalse();
        assertThat(hello.covers(MacAddress.valueOf(1))).as("with no Neighbor TLV").isFalse();
    }

    @Test
    void appointingNobodyIsStillAnAppointment() throws Exception {
        Hello hello = HelloCodec.decode(pdu(AREA + FLAGS + "8F0A 0000 0306 0000 0001 0009"));
        assertThat(hello.appointments()).isEmpty();
        assertThat(hello.hasAppointments()).isTrue();
        assertThat(HelloCodec.decode(HelloCodec.encode(hello))).isEqualTo(hello);
    }

    @Test
    void aPartialListCoversOnlyItsOwnRange() {
        Hello hello =
                plain().addNeighbours(MacAddress.valueOf(5), MacAddress.valueOf(9))
                        .smallest(false)
                        .build();
        assertThat(IntStream.of(4, 5, 7, 99).filter(mac -> hello.covers(MacAddress.valueOf(mac))))
                .containsExactly(5, 7, 99);
    }

    @Test
    void tsharkReadsTheFlagsAndAppointments() throws Exception {
        Hello hello =
                plain().priority(70)
                        .nickname(Nickname.of(257))
                        .appointedForwarder(true)
                        .trunkPort(true)
                        .helloReduction(true)
                        .enabledVlans(VlanSet.parse("10,20-29"))
                        .addAppointments(
                                ImmutableAppointedRange.of(Nickname.of(258), 20, 24),
                                ImmutableAppointedRange.of(Nickname.of(259), 25, 29))
                        .addNeighbours(MacAddress.valueOf(0x020000000002L))
                        .build();
        String[] fields =
                Stream.of(
                                "source_id",
                                "holding_timer",
                                "priority",
                                "vlan_flags.port_id",
                                "vlan_flags.nickname",
                                "vlan_flags.af",
                                "vlan_flags.ac",
                                "vlan_flags.tr",
                                "vlan_flags.outer_vlan",
                                "vlan_flags.designated_vlan",
                                "af.nickname",
                                "af.start_vlan",
                                "af.end_vlan",
                                "trill.hello_reduction",
                                "trill_neighbor.snpa")
                        .map(field -> "isis.hello." + field)
                        .toArray(String[]::new);
        assertThat(
                        Tshark.fields(
                                List.of(Samples.isIsFrame(HelloCodec.encode(hello)).toBytes()),
                                "!_ws.malformed",
                                fields))
                .containsExactly(
                        "0000.0000.0001 9 70 7 0x0101 1 0 1 10 1 0x0102,0x0103 20,25 24,29 1 0200.0000.0002");
    }

    @Test
    void tsharkFindsNoFaultInAnyHello() throws Exception {
        List<byte[]> frames =
                IntStream.range(0, 100)
                        .mapToObj(
                                seed ->
                                        ImmutableHello.copyOf(new Samples(seed).hello())
                                                .withSignature(Optional.empty()))
                        .map(hello -> Samples.isIsFrame(HelloCodec.encode(hello)).toBytes())
                        .collect(toImmutableList());
        assertThat(Tshark.fields(frames, "isis.hello && !_ws.malformed", "frame.number"))
                .hasSameSizeAs(frames);
    }
}
