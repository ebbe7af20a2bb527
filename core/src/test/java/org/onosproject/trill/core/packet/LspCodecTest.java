package org.onosproject.trill.core.packet;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;

class LspCodecTest {
    private static ImmutableLsp.Builder plain() {
        return ImmutableLsp.builder().systemId(SystemId.of(1)).sequence(5).lifetime(1200);
    }

    private static Lsp reassembled(List<LspPdu> pdus) {
        ImmutableLsp.Builder whole = ImmutableLsp.builder();
        for (int number = 0; number < pdus.size(); number++) {
            Lsp fragment = LspCodec.decode(pdus.get(number));
            assertThat(fragment.fragment()).isEqualTo(number);
            assertThat(Samples.isIsFrame(pdus.get(number).toBytes()).toBytes())
                    .hasSizeLessThanOrEqualTo(1470);
            whole.from(fragment);
        }
        return whole.fragment(0).build();
    }

    /** Fragment zero of system 1, with these TLVs. */
    private static LspPdu pdu(String tlvs) throws MalformedFrameException {
        byte[] pdu =
                Hex.bytes(
                        String.format(
                                        "831B 0100 1201 0001 %04X 04B0 000000000001 0000 00000005 0000 01",
                                        27 + Hex.bytes(tlvs).length)
                                + tlvs);
        FletcherChecksum.seal(pdu);
        return LspPdu.parse(pdu);
    }

    private static List<byte[]> frames(Lsp lsp) {
        return Lists.transform(
                LspCodec.encode(lsp), pdu -> Samples.isIsFrame(pdu.toBytes()).toBytes());
    }

    @Test
    void everyLspSurvivesTheRoundTrip() throws Exception {
        int mostFragments = 0;
        for (int seed = 0; seed < 200; seed++) {
            Lsp lsp = new Samples(seed).lsp();
            List<LspPdu> pdus = LspCodec.encode(lsp);
            assertThat(reassembled(pdus)).as("seed %d", seed).isEqualTo(lsp);
            mostFragments = Math.max(mostFragments, pdus.size());
        }
        assertThat(mostFragments).isGreaterThan(3);
    }

    @Test
    void labelsHaveThePublishedCodePointsAndLengths() {
        Lsp lsp =
                plain().capabilities(Capabilities.ofRBridge(Profile.RFC, true, true, true))
                        .addInterests(
                                ImmutableInterest.of(
                                        Label.fine(100, 7), Label.fine(100, 9), true, false))
                        .putGroups(Label.fine(100, 7), MacAddress.valueOf("01:00:5E:01:02:03"))
                        .build();
        assertThat(LspCodec.encode(lsp).get(0).toBytes())
                .endsWith(
                        Hex.bytes(
                                "F20C 0000000000 0D05 00 48000020 F214 0000000000 0F0D 0000 80 064007 064009 00000000"
                                        + "8E0F 040D 0000 064007 01 00 01005E010203"));
    }

    @Test
    void theReservedBitsOfLabelsAndGroupsAreIgnored() throws Exception {
        String tlvs =
                "F214 0000000000 0F0D 0000 9F 064007 064009 00000000"
                        + "8E0F 040D F000 064007 01 00 01005E010203";

        Lsp lsp = LspCodec.decode(pdu(tlvs));

        Label first = Label.fine(100, 7);
        assertThat(lsp.interests())
                .containsExactly(ImmutableInterest.of(first, Label.fine(100, 9), true, false));
        assertThat(lsp.groups().get(first))
                .containsExactly(MacAddress.valueOf("01:00:5E:01:02:03"));
    }

    @Test
    void aBitmapOfLabelsIsReadAsRanges() throws Exception {
        Lsp lsp = LspCodec.decode(pdu("F214 0000000000 0F0D 0000 60 000010 C00001 00000000"));
        assertThat(lsp.interests())
                .containsExactly(
                        ImmutableInterest.of(Label.fine(16), Label.fine(17), false, true),
                        ImmutableInterest.of(Label.fine(39), Label.fine(39), false, true));
    }

    @Test
    void anOldRBridgeHasNoLabelsAndItsVlanRangesAreClipped() throws Exception {
        Lsp lsp =
                LspCodec.decode(
                        pdu(
                                "F220 0000000000 0D0100 0A0A 0000 0000 0003 00000000 0A0A 0000 0009 0008 00000000"));
        assertThat(lsp.capabilities().orElseThrow().labels()).isFalse();
        assertThat(lsp.vlans()).hasToString("1-3");
    }

    @Test
    void aDamagedLspIsRefusedButAPurgeNeedsNoChecksum() throws Exception {
        byte[] pdu = LspCodec.encode(plain().addTreeRoots(Nickname.of(1)).build()).get(0).toBytes();
        pdu[pdu.length - 1] ^= 2;
        assertThatThrownBy(() -> LspPdu.parse(pdu)).hasMessage("the LSP's checksum is wrong");
        Arrays.fill(pdu, 10, 12, (byte) 0);
        assertThat(LspCodec.decode(LspPdu.parse(pdu))).isEqualTo(plain().lifetime(0).build());
    }

    @Test
    void aMalformedSubTlvOrTlvCostsOnlyItself() throws Exception {
        // A short TREES, a good INT-VLAN, a short neighbour, and a TLV that overruns the PDU.
        Lsp lsp =
                LspCodec.decode(
                        pdu(
                                "F214 0000000000 070100 0A0A 0000 0064 0064 00000000 1602 0000 F2FF 00"));
        assertThat(lsp.vlans()).hasToString("100");
        assertThat(lsp.trees()).isEmpty();
    }

    @Test
    void adjacentLabelsShareARangeButNeverWithAVlan() {
        List<Label> labels =
                List.of(
                        Label.fine(2, 0),
                        Label.vlan(11),
                        Label.fine(1, 4095),
                        Label.vlan(10),
                        Label.vlan(4094),
                        Label.fine(0));
        assertThat(Interest.ranges(labels, false, false))
                .extracting(range -> range.first() + "-" + range.last())
                .containsExactly("vlan:10-vlan:11", "vlan:4094-vlan:4094", "0.0-0.0", "1.4095-2.0");
    }

    @Test
    void stateThatOutgrowsEveryFragmentAsksForMoreAndNeverLess() throws Exception {
        List<Label> labels =
                IntStream.range(0, 30_000)
                        .mapToObj(n -> Label.fine(2 * n))
                        .collect(toImmutableList());
        Lsp lsp =
                plain().interests(Interest.ranges(labels, false, false))
                        .groups(ImmutableSetMultimap.of(labels.get(0), MacAddress.BROADCAST))
                        .build();
        assertThat(reassembled(LspCodec.encode(lsp)).interests())
                .containsExactly(
                        ImmutableInterest.of(labels.get(0), Iterables.getLast(labels), true, true));
    }

    @Test
    void tsharkReadsTheNicknamesTreesVlansAndGroups() throws Exception {
        Lsp lsp =
                plain().capabilities(Capabilities.ofRBridge(Profile.DRAFT, true, true, true))
                        .addNicknames(ImmutableNicknameRecord.of(Nickname.of(257), 0xC0, 40000))
                        .trees(ImmutableTreeCounts.of(2, 6, 1))
                        .addTreeRoots(Nickname.of(257), Nickname.of(9))
                        .addNeighbours(ImmutableIsNeighbour.of(NodeId.of(SystemId.of(2)), 20000))
                        .addInterests(
                                ImmutableInterest.of(Label.vlan(10), Label.vlan(19), true, false))
                        .putGroups(Label.vlan(10), MacAddress.valueOf("01:00:5E:01:02:03"))
                        .build();
        String[] fields =
                Stream.of(
                                "checksum.status",
                                "rt_capable.trill.fgl_safe",
                                "rt_capable.nickname.nickname",
                                "rt_capable.nickname.tree_root_priority",
                                "rt_capable.trees.nof_trees_to_compute",
                                "rt_capable.tree_root_id.nickname",
                                "ext_is_reachability.metric",
                                "rt_capable.interested_vlans.multicast_ipv4",
                                "rt_capable.interested_vlans.vlan_start_id",
                                "rt_capable.interested_vlans.vlan_end_id",
                                "grp_macaddr.vlan_id",
                                "grp_macaddr.group_address")
                        .map(field -> "isis.lsp." + field)
                        .toArray(String[]::new);
        assertThat(Tshark.fields(frames(lsp), "!_ws.malformed", fields))
                .containsExactly(
                        "1 1 0x0101 40000 2 0x0101,0x0009 20000 1 10 19 10 0100.5e01.0203");
    }

    @Test
    void tsharkFindsNoFaultInAnyFragment() throws Exception {
        List<byte[]> frames =
                IntStream.range(0, 40)
                        .boxed()
                        .flatMap(seed -> frames(new Samples(seed).lsp()).stream())
                        .collect(toImmutableList());
        assertThat(
                        Tshark.fields(
                                frames,
                                "isis.lsp.checksum.status == 1 && !_ws.malformed",
                                "frame.number"))
                .hasSameSizeAs(frames);
    }
}
