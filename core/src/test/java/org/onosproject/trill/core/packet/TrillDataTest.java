package org.onosproject.trill.core.packet;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Lists;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Profile;

/** The codec of the header and its options. {@code TrillDataPathTest} has the discard rules. */
class TrillDataTest {
    private static final String INNER = "FFFFFFFFFFFF 020000000001";

    @ParameterizedTest
    @EnumSource(Profile.class)
    void everyHeaderSurvivesTheRoundTrip(Profile profile) throws Exception {
        for (int seed = 0; seed < 2000; seed++) {
            TrillData data = new Samples(seed).trillData(profile);
            assertThat(TrillData.parse(profile, data.toBytes()))
                    .as("seed %d", seed)
                    .isEqualTo(data);
        }
    }

    @Test
    void everyEthernetFrameSurvivesTheRoundTrip() throws Exception {
        for (int seed = 0; seed < 500; seed++) {
            EthernetFrame frame = new Samples(seed).frame();
            assertThat(EthernetFrame.parse(frame.toBytes())).isEqualTo(frame);
        }
    }

    @Test
    void optionsAreOrderedPaddedAndSummarised() {
        Options options =
                OptionSamples.of(
                        Profile.DRAFT,
                        0x0080_0000,
                        List.of(
                                ImmutableOptionTlv.of(
                                        true,
                                        true,
                                        OptionTlv.ADDITIONAL_FLAGS,
                                        false,
                                        new byte[] {(byte) 0x80, 0, 1}),
                                OptionSamples.flowId(0x1234),
                                ImmutableOptionTlv.of(false, true, 1, false, new byte[0])));
        TrillData data =
                ImmutableTrillData.builder()
                        .multiDestination(true)
                        .hopCount(9)
                        .egress(1)
                        .ingress(2)
                        .options(options)
                        .inner()
                        .build();
        assertThat(data.toBytes())
                .isEqualTo(
                        Hex.bytes(
                                "0989 0001 0002 C0800000 01000000 4886000000001234 BC03800001000000"));
        assertThat(options.ecn()).isEqualTo(Ecn.ECT_0);
    }

    @ParameterizedTest
    @CsvSource({"DRAFT, 2, 7, 16, 23", "RFC, 3, 7, 21, 26"})
    void eachCriticalBitSetsTheSummaryOfItsClass(
            Profile profile, int hopFirst, int hopLast, int egressFirst, int egressLast) {
        for (int bit = 2; bit < 32; bit++) {
            int summary =
                    bit >= hopFirst && bit <= hopLast
                            ? 2
                            : bit >= egressFirst && bit <= egressLast ? 1 : 0;
            assertThat(OptionSamples.of(profile, 0x8000_0000 >>> bit, List.of()).firstWord() >>> 30)
                    .as("bit %d", bit)
                    .isEqualTo(summary);
        }
    }

    @Test
    void illegalOptionsCannotBeMade() {
        OptionTlv longest = ImmutableOptionTlv.of(false, false, 1, false, new byte[118]);
        OptionTlv flow = OptionSamples.flowId(1);
        assertThat(OptionSamples.of(Profile.DRAFT, 0, List.of(longest)).size()).isEqualTo(124);
        assertThatThrownBy(() -> OptionSamples.of(Profile.DRAFT, 0, List.of(longest, flow)))
                .hasMessageContaining("more than 124");
        assertThatThrownBy(() -> OptionSamples.of(Profile.DRAFT, 0, List.of(flow, flow)))
                .hasMessageContaining("repeated");
        assertThatThrownBy(() -> OptionSamples.of(Profile.RFC, 0, List.of(flow)))
                .hasMessageContaining("no TLVs");
        assertThatThrownBy(() -> ImmutableOptionTlv.of(false, false, 1, false, new byte[121]))
                .hasMessageContaining("at most 120");
    }

    @ParameterizedTest
    @CsvSource({
        "DRAFT, 8100A00A, vlan:10, 5",
        "DRAFT, 81002064 8100A007, 100.7, 5",
        "DRAFT, 81002064 8100AFFF 81000009, 100.4095, 5",
        "RFC, 893B2000 893BA007, 0.7, 5",
        "RFC, 81002064 8100A007, vlan:100, 1",
    })
    void theInnerTagsGiveTheLabelAndThePriority(
            Profile profile, String tags, String label, int priority) throws Exception {
        InnerFrame inner = InnerFrame.parse(profile, Hex.bytes(INNER + tags + "88B5 00"));
        assertThat(inner.label()).hasToString(label);
        assertThat(inner.original().priority()).isEqualTo(priority);
        assertThat(inner.untagged().toBytes()).isEqualTo(Hex.bytes(INNER + "88B5 00"));
    }

    @ParameterizedTest
    @CsvSource({"DRAFT, 00C00003, 00040000", "RFC, 000C0000, 00000020"})
    void supportIsAnnouncedInTheBitsOfTheOptions(Profile profile, String port, String rbridge)
            throws Exception {
        Hello hello =
                ImmutableHello.copyOf(new Samples(1).hello())
                        .withOptionSupport(Capabilities.ofPort(profile, true));
        assertThat(HelloCodec.decode(HelloCodec.encode(hello)).optionSupport().word())
                .isEqualTo(Integer.parseInt(port, 16));
        assertThat(Capabilities.ofRBridge(profile, false, true, true).word())
                .as("with the bit for E-L1FS")
                .isEqualTo(Integer.parseInt(rbridge, 16) | 0x0800_0000);
        assertThat(Capabilities.ofPort(profile, false).word() & profile.ecnFlags()).isZero();
        assertThat(Capabilities.ofRBridge(profile, false, true, false).word() & profile.ecnFlags())
                .isZero();
    }

    @Test
    void tsharkFindsTheInnerFrameBehindAnyOptions() throws Exception {
        List<TrillData> all =
                IntStream.range(0, 100)
                        .mapToObj(seed -> new Samples(seed).trillData(Profile.DRAFT))
                        .collect(toImmutableList());
        List<byte[]> frames =
                Lists.transform(
                        all,
                        data ->
                                ImmutableEthernetFrame.of(
                                                ControlFrames.ALL_RBRIDGES,
                                                MacAddress.valueOf(2),
                                                List.of(),
                                                ControlFrames.TRILL_ETHERTYPE,
                                                data.toBytes())
                                        .toBytes());
        assertThat(
                        Tshark.fields(
                                frames,
                                "trill",
                                "trill.hop_cnt",
                                "trill.egress_nick",
                                "trill.ingress_nick",
                                "vlan.id"))
                .isEqualTo(
                        Lists.transform(
                                all,
                                data ->
                                        String.format(
                                                "%d %d %d %d",
                                                data.hopCount(),
                                                data.egress(),
                                                data.ingress(),
                                                ByteBuffer.wrap(data.inner()).getShort(14))));
    }
}
