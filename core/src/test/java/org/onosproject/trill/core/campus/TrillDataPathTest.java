package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.core.packet.ControlFrames.ALL_RBRIDGES;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Hex;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.packet.LspCodec;
import org.onosproject.trill.core.packet.LspPdu;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** RBridges 1, 2 and 3 in a line, each with a station port. Frames from 1 are punted at 2. */
class TrillDataPathTest {
    private static final String STATIONS = "020000AA0001 020000AA0002";
    private static final String IP = "0800 4502 0014 0000 0000 4011 F6D3 C0000201 C0000202";
    private static final String IP_WITH_CE = "0800 4503 0014 0000 0000 4011 F6D2 C0000201 C0000202";
    private static final String INNER = STATIONS + "8100 0001" + IP;

    private final Network network = new Network();
    private List<SimPort> left;
    private List<SimPort> right;
    private List<SimPort> edges;

    private void start(Profile profile, int... speakingTrill) {
        network.config.change(config -> config.withProfile(profile).withTrees(1));
        for (int number = 1; number <= 3; number++) {
            Nickname nickname = Nickname.of(number);
            int priority = 100 - number;
            network.config.rbridge(
                    number, config -> config.withNickname(nickname).withTreeRootPriority(priority));
        }
        IntStream.of(speakingTrill).forEach(network::speakTrill);
        left = network.cable(1, 2);
        right = network.cable(2, 3);
        edges = List.of(network.edge(1), network.edge(2), network.edge(3));
        network.converge();
    }

    private void start(Profile profile) {
        start(profile, 1, 2, 3);
    }

    private static String header(
            boolean multiDestination, int hopCount, int egress, String options) {
        int first =
                (multiDestination ? 0x800 : 0) | (Hex.bytes(options).length / 4) << 6 | hopCount;
        return String.format("%04X %04X 0001 %s", first, egress, options);
    }

    private static EthernetFrame trill(MacAddress to, SimPort from, String payload) {
        return ImmutableEthernetFrame.of(
                to, from.mac(), List.of(), ControlFrames.TRILL_ETHERTYPE, Hex.bytes(payload));
    }

    private EthernetFrame unicast(int egress, String options) {
        return trill(left.get(1).mac(), left.get(0), header(false, 9, egress, options) + INNER);
    }

    private EthernetFrame onTheTree(String options) {
        return trill(ALL_RBRIDGES, left.get(0), header(true, 9, 1, options) + INNER);
    }

    /** The counters that the frame moves on the port, less their prefix. */
    private String punt(SimPort port, EthernetFrame frame) {
        network.ports().forEach(each -> each.sent.clear());
        Map<String, Long> before = network.show.port(port).counters();
        network.receive(port, frame);
        return network.show.port(port).counters().entrySet().stream()
                .filter(counter -> !counter.getValue().equals(before.get(counter.getKey())))
                .map(counter -> counter.getKey().replace("trill_", ""))
                .sorted()
                .collect(Collectors.joining(" "));
    }

    private String punt(EthernetFrame frame) {
        return punt(left.get(1), frame);
    }

    private Map<SimPort, List<String>> sent() {
        return network.ports().stream()
                .filter(port -> !port.sent.isEmpty())
                .collect(
                        Collectors.toMap(
                                port -> port,
                                port ->
                                        Lists.transform(
                                                port.sent, frame -> Hex.of(frame.toBytes()))));
    }

    private static List<String> once(EthernetFrame frame) {
        return List.of(Hex.of(frame.toBytes()));
    }

    private static List<String> once(String hex) {
        return List.of(hex.replace(" ", ""));
    }

    private void assertDiscarded(EthernetFrame frame, String reason) {
        assertThat(punt(frame)).isEqualTo(reason);
        assertThat(sent()).isEmpty();
    }

    /**
     * Each row is an options area, and why a transit and an egress RBridge discard it, if they do.
     */
    @ParameterizedTest
    @CsvSource({
        "DRAFT, 00000000, , ",
        "DRAFT, 003F00FF, , ",
        "DRAFT, A0000000, critical_hop_by_hop, critical_hop_by_hop",
        "DRAFT, 40008000, , critical_ingress_to_egress",
        "DRAFT, 00000000 4102ABCD 42810100 C1030102 03000000, , ",
        "DRAFT, 00000000 C182ABCD, , ",
        "DRAFT, 80000000 01000000, critical_hop_by_hop, critical_hop_by_hop",
        "DRAFT, 40000000 81000000, , critical_ingress_to_egress",
        "DRAFT, 20000000, option_summary, option_summary",
        "DRAFT, 00000000 81000000, option_summary, option_summary",
        "DRAFT, 80000000, option_summary, option_summary",
        "DRAFT, 00000000 41790000, option_length_reserved, option_length_reserved",
        "DRAFT, 00000000 41030000, option_overrun, option_overrun",
        "DRAFT, 00000000 42000000 41000000, option_order, option_order",
        "DRAFT, 00000000 41000000 41000000, option_repeated, option_repeated",
        "DRAFT, 00000000 41010001, option_padding, option_padding",
        "DRAFT, 00000000 4886 000000000001, , ",
        "DRAFT, 00000000 4806 000000000001, option_flags, option_flags",
        "DRAFT, 00000000 C886 000000000001, option_flags, option_flags",
        "DRAFT, 80000000 0886 000000000001, option_flags, option_flags",
        "DRAFT, 00000000 4882 0001, option_value, option_value",
        "DRAFT, 00000000 7C018000 FC020001, , ",
        "DRAFT, 80000000 3C018000, critical_hop_by_hop, critical_hop_by_hop",
        "DRAFT, 40000000 BC018000, , critical_ingress_to_egress",
        "DRAFT, 00000000 7C818000, option_flags, option_flags",
        "DRAFT, 00000000 7C000000, option_value, option_value",
        "DRAFT, 00000000 FC028000, , option_value",
        "RFC, 00000000, , ",
        "RFC, 20F3F81F, , ",
        "RFC, 81000000, critical_hop_by_hop, critical_hop_by_hop",
        "RFC, 40000400, , critical_ingress_to_egress",
        "RFC, 00000020, option_summary, option_summary",
        "RFC, 00000000 4886 000000000001, reserved_bits, reserved_bits",
    })
    void optionsAreHandledWhereTheyApply(
            Profile profile, String options, String inTransit, String atEgress) {
        start(profile);
        Map<SimPort, List<String>> expected = new HashMap<>();

        assertThat(punt(unicast(3, options)))
                .isEqualTo(inTransit == null ? "forwarded" : inTransit);
        if (inTransit == null) {
            expected.put(
                    right.get(0),
                    once(
                            trill(
                                    right.get(1).mac(),
                                    right.get(0),
                                    header(false, 8, 3, options) + INNER)));
        }
        assertThat(sent()).isEqualTo(expected);

        expected.clear();
        assertThat(punt(unicast(2, options))).isEqualTo(atEgress == null ? "egressed" : atEgress);
        if (atEgress == null) {
            expected.put(edges.get(1), once(STATIONS + IP));
        }
        assertThat(sent()).isEqualTo(expected);

        punt(onTheTree(options));
        if (inTransit == null) {
            expected.put(
                    right.get(0),
                    once(trill(ALL_RBRIDGES, right.get(0), header(true, 8, 1, options) + INNER)));
        }
        assertThat(sent()).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "0009 0003, truncated",
        "0089 0003 0001 00000000, truncated",
        "0009 0002 0001 020000AA0001, truncated",
        "4009 0003 0001" + INNER + ", version",
        "0000 0002 0001" + INNER + ", hop_count",
        "0809 0001 0001" + INNER + ", multi_destination_bit",
        "0009 0009 0001" + INNER + ", unknown_nickname",
        "0009 FFC0 0001" + INNER + ", unknown_nickname",
        "0009 0001 0003" + INNER + ", reverse_path",
        "0009 0002 0001" + STATIONS + IP + ", inner_label",
        "0009 0002 0001" + STATIONS + "8100 0000" + IP + ", inner_label",
        "0009 0002 0001" + STATIONS + "8100 0FFF 8100 0001" + IP + ", inner_label",
        "0009 0002 0001" + STATIONS + "8100 0002" + IP + ", no_receiver",
        "0009 0002 0001" + STATIONS + "8100 0001 8100 0001" + IP + ", no_receiver",
        "0009 0002 0001 0180C2000000 020000AA0002 8100 0001" + IP + ", inner_control_frame",
        "0009 0002 0001" + STATIONS + "8100 0001 22F3 0009, inner_control_frame",
    })
    void unicastThatBreaksABaseRuleIsDiscarded(String payload, String reason) {
        start(Profile.DRAFT);
        assertDiscarded(trill(left.get(1).mac(), left.get(0), payload), reason);
    }

    @ParameterizedTest
    @CsvSource({
        "0009 0002 0001, multi_destination_bit",
        "0809 0009 0001, unknown_nickname",
        "0809 0001 0000, unknown_nickname",
        "0809 0003 0001, reverse_path",
        "0809 0001 0003, reverse_path",
        "0809 0001 0002, reverse_path"
    })
    void multiDestinationThatBreaksABaseRuleIsDiscarded(String header, String reason) {
        start(Profile.DRAFT);
        assertDiscarded(trill(ALL_RBRIDGES, left.get(0), header + INNER), reason);
    }

    @Test
    void onlyAnAdjacentRBridgeOnATrunkIsHeard() {
        start(Profile.DRAFT);
        ImmutableEthernetFrame good = ImmutableEthernetFrame.copyOf(unicast(2, ""));
        assertDiscarded(good.withSource(Frames.FOREIGN_MAC), "not_adjacent");
        assertDiscarded(good.withDestination(Frames.FOREIGN_MAC), "not_for_us");
        assertDiscarded(good.withDestination(ControlFrames.ALL_IS_IS_RBRIDGES), "not_for_us");
        assertDiscarded(good.withTags(Tag.ofTci(7)), "wrong_vlan");
        assertThat(punt(edges.get(1), good.withDestination(edges.get(1).mac())))
                .isEqualTo("not_a_trunk");
        assertThat(sent()).isEmpty();
    }

    @Test
    void halfALabelIsDiscarded() {
        start(Profile.RFC);
        assertDiscarded(
                trill(
                        left.get(1).mac(),
                        left.get(0),
                        "0009 0002 0001" + STATIONS + "893B 0001" + IP),
                "inner_label");
    }

    @ParameterizedTest
    @CsvSource({"DRAFT, 8100", "RFC, 893B"})
    void aLabelBecomesThePortsVlanWithItsOriginalPriority(Profile profile, String type) {
        start(profile);
        network.config.port(
                edges.get(1),
                port ->
                        port.withVlans(VlanSet.of(1, 10))
                                .withLabels(ImmutableMap.of(10, Label.fine(100, 7))));
        network.converge();
        punt(
                trill(
                        left.get(1).mac(),
                        left.get(0),
                        "0009 0002 0001"
                                + STATIONS
                                + type
                                + "2064"
                                + type
                                + "A007 8100 0063"
                                + IP));
        assertThat(sent()).isEqualTo(Map.of(edges.get(1), once(STATIONS + "8100 A00A" + IP)));
    }

    @Test
    void aBroadcastInTrillUnicastIsEgressedAndNotForwarded() {
        start(Profile.DRAFT);
        String inner = "FFFFFFFFFFFF 020000AA0002 8100 0001" + IP;

        punt(trill(left.get(1).mac(), left.get(0), header(false, 9, 2, "") + inner));

        assertThat(sent()).containsOnlyKeys(edges.get(1));
    }

    @Test
    void aKnownStationGetsTheOnlyCopy() {
        start(Profile.DRAFT);
        SimPort other = network.edge(2);
        network.converge();
        punt(unicast(2, ""));
        assertThat(sent()).containsOnlyKeys(edges.get(1), other);
        network.speak(other, MacAddress.valueOf(0x020000AA0001L), 1);
        punt(unicast(2, ""));
        assertThat(sent()).containsOnlyKeys(other);
    }

    @Test
    void anInhibitedForwarderEgressesNothingButStillForwards() {
        start(Profile.DRAFT);
        network.receive(edges.get(1), Frames.bpdu(1));
        network.receive(edges.get(1), Frames.bpdu(2));
        punt(onTheTree(""));
        assertThat(sent()).containsOnlyKeys(right.get(0));
    }

    @ParameterizedTest
    @CsvSource({
        "DRAFT, 00C00000, egressed",
        "RFC, 000C0000, egressed",
        "RFC, 40080020, critical_ingress_to_egress"
    })
    void aCongestionMarkReachesThePacketUnlessEcnIsOff(
            Profile profile, String options, String withEcnOff) {
        start(profile);
        punt(unicast(2, options));
        assertThat(sent()).isEqualTo(Map.of(edges.get(1), once(STATIONS + IP_WITH_CE)));

        network.config.rbridge(2, config -> config.withEcn(false));
        network.converge();
        assertThat(punt(unicast(2, options))).isEqualTo(withEcnOff);
        assertThat(sent().values()).allMatch(once(STATIONS + IP)::equals);
        punt(unicast(3, options));
        assertThat(sent().get(right.get(0)).get(0)).contains(options);
    }

    @ParameterizedTest
    @CsvSource({"40000020, congestion", "00080000, egressed unexpected_ecn"})
    void aPacketThatIsNotEcnCapableIsDroppedForCongestion(String options, String counters) {
        start(Profile.RFC);
        assertThat(
                        punt(
                                trill(
                                        left.get(1).mac(),
                                        left.get(0),
                                        header(false, 9, 2, options)
                                                + INNER.replace("4502", "4500"))))
                .isEqualTo(counters);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void hellosAndLspsSayWhetherEcnIsOn(boolean ecn) throws Exception {
        network.config.rbridge(1, config -> config.withEcn(ecn));
        start(Profile.RFC);
        assertThat(edges.get(0).lastHello().optionSupport().word() & 0x000C_0000)
                .isEqualTo(ecn ? 0x000C_0000 : 0);
        Lsp lsp =
                LspCodec.decode(
                        LspPdu.parse(EthernetFrame.parse(network.views().lsps().get(0)).payload()));
        assertThat(lsp.nicknames().get(0).nickname()).isEqualTo(Nickname.of(1));
        assertThat(lsp.capabilities().orElseThrow().word() & 0x20).isEqualTo(ecn ? 0x20 : 0);
    }

    @Test
    void theFlowIdChoosesAmongEqualPaths() {
        start(Profile.DRAFT);
        SimPort second = network.cable(2, 3).get(0);
        network.converge();
        network.run(1000);
        Multiset<SimPort> used = HashMultiset.create();
        for (int flow = 0; flow < 40; flow++) {
            EthernetFrame frame = unicast(3, String.format("00000000 4886 %012X", flow));
            punt(frame);
            SimPort first = Iterables.getOnlyElement(sent().keySet());
            punt(frame);
            assertThat(sent()).containsOnlyKeys(first);
            used.add(first);
        }
        assertThat(List.of(used.count(right.get(0)), used.count(second)))
                .allMatch(flows -> flows >= 10);
    }

    @Test
    void aTrunkWithTheMplsEncapsulationIsCrossedInTheController() {
        start(Profile.DRAFT, new int[0]);
        punt(unicast(3, "00C00001"));
        assertThat(sent()).isEqualTo(Map.of(edges.get(2), once(STATIONS + IP_WITH_CE)));
        punt(trill(left.get(1).mac(), left.get(0), header(false, 1, 3, "") + INNER));
        assertThat(sent()).isEmpty();
        assertThat(network.show.counter(right.get(1), "trill_hop_count")).isEqualTo(1);
    }

    @Test
    void aFloodOfPuntsIsRateLimited() {
        start(Profile.DRAFT);
        for (int i = 0; i < SlowPathLimits.COPIES_PER_SECOND; i++) {
            network.receive(left.get(1), unicast(3, ""));
        }
        assertDiscarded(unicast(3, ""), "slow_path_rate_limited");
        network.run(1000);
        assertThat(punt(unicast(3, ""))).isEqualTo("forwarded");
    }

    @Test
    void mplsThatTheAdapterHidIsDeliveredAsItWasSent() {
        start(Profile.DRAFT);
        EthernetFrame mpls =
                ImmutableEthernetFrame.copyOf(Frames.data(Frames.station(1), MacAddress.BROADCAST))
                        .withEthertype(0x8847);
        punt(edges.get(0), ImmutableEthernetFrame.copyOf(mpls).withEthertype(0xFFFF));
        assertThat(edges.get(1).sent).containsExactly(mpls);
    }
}
