package org.onosproject.trill.core.packet;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.IpAddress;

/** The parsers on real traffic, with tshark as the judge. */
class CapturesTest {
    @ParameterizedTest
    @ValueSource(strings = {"802.1D_spanning_tree", "802.1w_rapid_STP", "rpvstp-trunk-native-vid5"})
    void bpdusNameTheRootOfTheCommonTree(String name) throws Exception {
        String file = "tcpdump/" + name + ".pcap";
        List<String> roots = new ArrayList<>();
        for (EthernetFrame frame : Captures.frames(file)) {
            Bpdu.parse(frame)
                    .ifPresent(
                            bpdu ->
                                    roots.add(
                                            String.format(
                                                    "%s %d %d",
                                                    bpdu.root()
                                                            .address()
                                                            .toString()
                                                            .toLowerCase(Locale.ROOT),
                                                    bpdu.root().priority() & 0xF000,
                                                    bpdu.root().priority() & 0xFFF)));
        }
        assertThat(roots)
                .isNotEmpty()
                .isEqualTo(
                        Tshark.fields(
                                Captures.read(file),
                                "stp && eth.dst == 01:80:c2:00:00:00",
                                "stp.root.hw",
                                "stp.root.prio",
                                "stp.root.ext"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "tcpdump/IGMP_V1",
                "tcpdump/IGMP_V2",
                "tcpdump/igmpv3-queries",
                "tcpdump/icmpv6",
                "pcapplusplus/igmpv3",
                "pcapplusplus/IgmpPackets",
                "zeek/icmp6-nd-options"
            })
    void groupMessagesNameTheGroupsThatTsharkLists(String name) throws Exception {
        Map<Integer, Set<IpAddress>> ours = new TreeMap<>();
        int number = 0;
        for (EthernetFrame frame : Captures.frames(name + ".pcap")) {
            number++;
            GroupMessage message = GroupMessage.parse(asSent(frame)).orElse(null);
            if (message != null) {
                ours.put(
                        number,
                        Stream.of(
                                        message.joined().stream(),
                                        message.left().stream(),
                                        message.group().stream())
                                .flatMap(groups -> groups)
                                .collect(toImmutableSet()));
            }
        }
        Map<Integer, Set<IpAddress>> theirs = new TreeMap<>();
        for (String line :
                Tshark.fields(
                        Captures.read(name + ".pcap"),
                        "igmp || icmpv6.type in {130..132, 143}",
                        "frame.number",
                        "igmp.maddr",
                        "icmpv6.mld.multicast_address",
                        "icmpv6.mldr.mar.multicast_address")) {
            List<String> words = Splitter.onPattern("[ ,]+").splitToList(line);
            theirs.put(
                    Integer.parseInt(words.get(0)),
                    words.stream()
                            .skip(1)
                            .map(IpAddress::valueOf)
                            .filter(group -> !group.isZero())
                            .collect(toImmutableSet()));
        }
        assertThat(ours).isNotEmpty().isEqualTo(theirs);
    }

    /** A host's own frames are captured before its network card has filled in the IPv4 checksum. */
    private static EthernetFrame asSent(EthernetFrame frame) {
        ByteBuffer packet = ByteBuffer.wrap(frame.payload());
        if (frame.ethertype() == EthernetFrame.IPV4 && packet.getShort(10) == 0) {
            packet.putShort(
                    10,
                    (short)
                            InternetChecksum.of(
                                    Arrays.copyOf(packet.array(), 4 * (packet.get(0) & 0xF))));
        }
        return ImmutableEthernetFrame.copyOf(frame).withPayload(packet.array());
    }

    @Test
    void queryTimesAreThoseThatTsharkDecodes() throws Exception {
        List<String> tenths = new ArrayList<>();
        for (EthernetFrame frame : Captures.frames("tcpdump/igmpv3-queries.pcap")) {
            tenths.add(
                    Long.toString(
                            GroupMessage.parse(frame).orElseThrow().maxResponse().toMillis()
                                    / 100));
        }
        assertThat(tenths)
                .isNotEmpty()
                .isEqualTo(
                        Tshark.fields(
                                Captures.read("tcpdump/igmpv3-queries.pcap"),
                                "igmp",
                                "igmp.max_resp"));
    }

    @Test
    void aServiceTagIsJustAnEthertype() throws Exception {
        assertThat(Captures.frames("tcpdump/802.1ad_QinQ.pcap"))
                .isNotEmpty()
                .allMatch(frame -> frame.tags().isEmpty() && frame.ethertype() == 0x88A8);
    }

    @Test
    void twoCustomerTagsAreBothRead() throws Exception {
        assertThat(Captures.frames("zeek/q-in-q.pcap"))
                .isNotEmpty()
                .allSatisfy(
                        frame ->
                                assertThat(frame.tags())
                                        .extracting(Tag::vlan)
                                        .containsExactly(13, 10));
    }

    @Test
    void slowProtocolsAreNoBpdus() throws Exception {
        for (EthernetFrame frame : Captures.frames("tcpdump/LACP.pcap")) {
            assertThat(Bpdu.parse(frame)).isEmpty();
            assertThat(ControlFrames.isLinkLocal(frame.destination())).isTrue();
        }
    }

    @Test
    void theIsIsOfRoutersIsRefusedEvenWithoutItsLlcHeader() throws Exception {
        Set<Integer> types = new HashSet<>();
        for (EthernetFrame frame : Captures.frames("tcpdump/ISIS_level1_adjacency.pcap")) {
            byte[] pdu = Arrays.copyOfRange(frame.payload(), 3, frame.ethertype());
            types.add(IsIs.pduType(pdu));
            assertThatThrownBy(() -> HelloCodec.decode(pdu))
                    .isInstanceOf(MalformedFrameException.class);
            assertThatThrownBy(() -> LspPdu.parse(pdu)).isInstanceOf(MalformedFrameException.class);
            if (IsIs.pduType(pdu) == IsIs.LSP) {
                assertThat(FletcherChecksum.isRight(pdu, pdu.length)).isTrue();
            }
        }
        assertThat(types).contains(IsIs.LAN_HELLO, IsIs.LSP);
    }
}
