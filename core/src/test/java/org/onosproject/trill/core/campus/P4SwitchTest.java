package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.Deviation;
import org.onosproject.trill.api.view.FloodReceipt;
import org.onosproject.trill.api.view.ImmutablePingRequest;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.ImmutableVerifyRequest;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.VerifyView;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableOamFrame;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;
import org.onosproject.trill.core.sim.SimSwitch;

/**
 * A line of four switches, each with an endpoint of one tenant. 1 and 2 are P4 switches. 3 and 4
 * are OpenFlow switches, and 3 has a wire adapter towards 2.
 */
class P4SwitchTest {
    private static final long TEN_SECONDS = 10_000;
    private static final Label RED = Label.fine(100, 1);

    private final Network net = new Network();
    private final List<SimPort> edges =
            IntStream.rangeClosed(1, 4).mapToObj(net::edge).collect(toImmutableList());
    private final List<List<SimPort>> trunks =
            List.of(net.cable(1, 2), net.cable(2, 3), net.cable(3, 4));

    private void start() {
        start(Profile.DRAFT, 1);
    }

    /** VLAN 1 is the untagged one. */
    private void start(Profile profile, int designatedVlan) {
        net.config.change(config -> config.withProfile(profile));
        net.speakTrill(1);
        net.speakTrill(2);
        trunks.get(1).get(1).adapter = true;
        for (List<SimPort> trunk : trunks) {
            net.config.enable("1-9", trunk);
            trunk.forEach(
                    end -> net.config.port(end, port -> port.withDesignatedVlan(designatedVlan)));
        }
        net.config.tenant(RED, 10, edges.toArray(SimPort[]::new));
        net.converge();
        IntStream.range(0, 4).forEach(i -> net.speak(edges.get(i), Frames.station(i), 10));
        net.run(TEN_SECONDS);
        assertThat(net.show.problems()).isEmpty();
    }

    private <T> T await(Consumer<Consumer<T>> start) {
        List<T> results = new ArrayList<>();
        start.accept(results::add);
        net.runUntil(() -> !results.isEmpty());
        return Iterables.getOnlyElement(results);
    }

    private PingView ping(PingRequest request) {
        return await(done -> net.campus().oam().ping(request, done));
    }

    private ImmutablePingRequest betweenPorts(int from, int to) {
        return ImmutablePingRequest.builder()
                .fromPort(edges.get(from - 1).id())
                .toPort(edges.get(to - 1).id())
                .build();
    }

    private static ImmutablePingRequest betweenSwitches(int from, int to) {
        return ImmutablePingRequest.builder()
                .fromSwitch(Network.device(from))
                .toSwitch(Network.device(to))
                .build();
    }

    @ParameterizedTest
    @CsvSource({"DRAFT, 1", "DRAFT, 7", "RFC, 1", "RFC, 7"})
    void testFramesPingsAndFloodsPassEverySwitch(Profile profile, int designatedVlan) {
        start(profile, designatedVlan);
        assertThat(net.views().rbridges())
                .allSatisfy(each -> assertThat(each.ethertypes()).contains("0x0800", "0x88B5"));

        for (int from = 1; from <= 4; from++) {
            for (int to = 1; to <= 4; to++) {
                if (from != to) {
                    assertAnswered(ping(betweenPorts(from, to)), Math.abs(from - to));
                    assertAnswered(ping(betweenSwitches(from, to)), Math.abs(from - to));
                }
            }
        }
        VerifyView floods =
                await(
                        done ->
                                net.campus()
                                        .oam()
                                        .verify(
                                                ImmutableVerifyRequest.builder().label(RED).build(),
                                                done));
        assertThat(floods.ok()).as(floods.summary()).isTrue();
        assertThat(floods.floods().stream().flatMap(flood -> flood.endpoints().stream()))
                .map(FloodReceipt::copies)
                .hasSize(12)
                .containsOnly(1);
        assertThat(edges).allMatch(edge -> edge.delivered().isEmpty());
    }

    private static void assertAnswered(PingView view, int hops) {
        assertThat(view.ok()).as(view.summary()).isTrue();
        assertThat(Iterables.getOnlyElement(view.paths()).hops()).hasSize(hops);
    }

    static Stream<Consumer<SimSwitch>> faults() {
        return Stream.of(
                each -> each.encapsulates = ethertype -> ethertype != EthernetFrame.IPV6,
                each -> each.decapsulates = false,
                each -> each.routes = false);
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aSwitchThatDoesNotForwardIsNamed(Consumer<SimSwitch> fault) {
        start();
        fault.accept(net.sw(2));
        net.run(TEN_SECONDS);

        assertThat(net.show.places()).containsExactly("not-forwarding " + Network.device(2));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aTrunkThatLosesTrillDataOrFullSizedFramesIsNamed(int trunk) {
        start();
        SimPort end = trunks.get(trunk).get(0);
        String link = net.show.link(end).id();

        end.segment().filtersTrillData = true;
        net.run(TEN_SECONDS);
        assertThat(net.show.places()).containsExactly("trunk-not-forwarding " + link);

        end.segment().filtersTrillData = false;
        end.segment().mtu = 1539;
        net.run(TEN_SECONDS);
        assertThat(net.show.places()).containsExactly("trunk-mtu " + link);
    }

    @Test
    void eachEndOfALanAddressesTheNext() {
        IntStream.rangeClosed(5, 7).forEach(net::speakTrill);
        List<SimPort> lan = net.lan(5, 6, 7);
        lan.forEach(port -> net.config.port(port, old -> old.withMode(PortConfig.Mode.TRUNK)));
        net.cable(4, 5).get(0).adapter = true;
        start();

        lan.get(0).segment().filtersTrillData = true;
        net.run(TEN_SECONDS);
        assertThat(net.show.problems()).hasSize(3).containsOnly("trunk-not-forwarding");
    }

    /** Only frames that are put straight on the trunk can show that it carries others. */
    @ParameterizedTest
    @CsvSource({"0, 0, 1, 4", "1, 0, 1, 4", "1, 1, 4, 1"})
    void aPingTellsARuleFromATrunk(int trunk, int end, int from, int to) {
        start(Profile.RFC, 7);
        SimPort sender = trunks.get(trunk).get(end);
        net.oam.losses.put(sender, (size, label) -> label.equals(RED));

        Deviation found = Iterables.getOnlyElement(ping(betweenPorts(from, to)).differences());

        assertThat(found.port()).isEqualTo(sender.id());
        assertThat(found.message()).contains("The trunk carries others");
    }

    /** A P4 switch reports our frames as TRILL Data, and an adapter may fail to convert them. */
    @ParameterizedTest
    @CsvSource({"2, 1, 0", "3, 0, 2"})
    void theSlowPathDeliversAStationsFrameButNoneOfOurOwn(int egress, int reported, int discarded) {
        SimPort station = net.edge(egress);
        start();
        List<Tag> tags = List.of(Tag.ofTci(TestFrame.VLAN));
        EthernetFrame data = Frames.tagged(Frames.data(Frames.station(8), Frames.station(9)), 1);
        EthernetFrame oam =
                ImmutableOamFrame.builder()
                        .destination(Frames.station(9))
                        .tags(tags)
                        .size(PingRequest.MIN_SIZE)
                        .build()
                        .with(new byte[OamFrame.TOKEN_LENGTH]);
        EthernetFrame test =
                TestFrame.asNative(Frames.station(8), tags, EthernetFrame.IPV4, new byte[64]);

        Stream.of(data, oam, test).forEach(inner -> sendFromNeighbour(egress, inner));

        assertThat(station.delivered())
                .map(EthernetFrame::source)
                .containsExactly(Frames.station(8));
        SimPort trunk = trunks.get(egress - 2).get(1);
        assertThat(net.show.counter(trunk, "bad_source")).isEqualTo(reported);
        assertThat(net.show.counter(trunk, "trill_inner_control_frame")).isEqualTo(discarded);
    }

    private void sendFromNeighbour(int egress, EthernetFrame inner) {
        List<SimPort> trunk = trunks.get(egress - 2);
        EthernetFrame data =
                TestFrame.asTrillData(
                        net.views().rbridges().get(egress - 2).nickname(),
                        net.views().rbridges().get(egress - 1).nickname(),
                        inner);
        net.receive(
                trunk.get(1),
                ImmutableEthernetFrame.of(
                        trunk.get(1).mac(),
                        trunk.get(0).mac(),
                        List.of(),
                        ControlFrames.TRILL_ETHERTYPE,
                        data.payload()));
    }

    @Test
    void aPortThatReturnsOnlyBroadcastsIsShut() {
        SimPort desk = net.edge(1);
        SimPort server = net.edge(1);
        start();
        desk.segment().reflects = frame -> frame.destination().isBroadcast();

        net.speak(server, Frames.station(8), 1);
        net.speak(desk, Frames.station(8), 1);
        net.run(1000);

        assertThat(net.show.places()).containsExactly("loop-detected " + desk);
    }

    @ParameterizedTest
    @CsvSource({"0x9000, FORWARD", "0x88A8, PUNT"})
    void aTraceLeavesOnlyAFurtherTagToTheSlowPath(int ethertype, TraceStep.Action carried) {
        start();

        assertThat(
                        net.views()
                                .trace(
                                        ImmutableTraceRequest.builder()
                                                .port(edges.get(0).id())
                                                .vlan(10)
                                                .destination(Frames.station(1))
                                                .ethertype(ethertype)
                                                .build())
                                .steps())
                .map(TraceStep::action)
                .containsExactly(TraceStep.Action.INGRESS, carried, TraceStep.Action.EGRESS);
    }
}
