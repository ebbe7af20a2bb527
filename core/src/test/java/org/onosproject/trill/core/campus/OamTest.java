package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.view.Deviation;
import org.onosproject.trill.api.view.FloodReceipt;
import org.onosproject.trill.api.view.FloodView;
import org.onosproject.trill.api.view.HopView;
import org.onosproject.trill.api.view.ImmutablePingRequest;
import org.onosproject.trill.api.view.ImmutableVerifyRequest;
import org.onosproject.trill.api.view.PingPath;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.VerifyRequest;
import org.onosproject.trill.api.view.VerifyView;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/**
 * Three tiers: 1, then 2 and 3, then 4 and 5, then 6. Switch 7 hangs on 6. One tenant has a port on
 * 1, 6 and 7.
 */
class OamTest {
    private static final Label RED = Label.fine(100, 1);

    private final Network net = new Network();
    private final SimPort first = net.edge(1);
    private final SimPort second = net.edge(6);
    private final SimPort third = net.edge(7);
    private final Map<String, SimPort> trunks = new HashMap<>();
    private final ImmutablePingRequest flow =
            ImmutablePingRequest.builder().fromPort(first.id()).toPort(second.id()).build();
    private final ImmutablePingRequest switches =
            ImmutablePingRequest.builder()
                    .fromSwitch(Network.device(1))
                    .toSwitch(Network.device(7))
                    .build();
    private final ImmutableVerifyRequest tree = ImmutableVerifyRequest.builder().label(RED).build();

    @BeforeEach
    void cable() {
        for (int pair : List.of(12, 13, 24, 25, 34, 35, 46, 56, 67)) {
            List<SimPort> ends = net.cable(pair / 10, pair % 10);
            trunks.put(pair / 10 + ">" + pair % 10, ends.get(0));
            trunks.put(pair % 10 + ">" + pair / 10, ends.get(1));
        }
        net.config.tenant(RED, 10, first, second, third);
        net.converge();
        net.speak(second, Frames.station(6), 10);
        net.converge();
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

    private VerifyView verify(VerifyRequest request) {
        return await(done -> net.campus().oam().verify(request, done));
    }

    private void lose(String trunk, BiPredicate<Integer, Label> which) {
        net.oam.losses.put(trunks.get(trunk), which);
    }

    private void assertOnly(List<Deviation> differences, String trunk, String cause) {
        assertThat(differences)
                .singleElement()
                .satisfies(
                        found -> {
                            assertThat(found.port()).isEqualTo(trunks.get(trunk).id());
                            assertThat(found.message()).contains(cause);
                        });
    }

    private String trunkOf(HopView hop) {
        return trunks.entrySet().stream()
                .filter(each -> each.getValue().id().equals(hop.port()))
                .findAny()
                .orElseThrow()
                .getKey();
    }

    @Test
    void aFlowTakesOnePathAndItsSourceChoosesWhich() {
        PingView one = ping(flow.withSource(Frames.station(2)));
        PingView other = ping(flow.withSource(Frames.station(3)));

        assertThat(List.of(one, other))
                .allSatisfy(
                        view -> {
                            assertThat(
                                            List.of(
                                                    view.ok(),
                                                    view.label(),
                                                    view.sent(),
                                                    view.answered()))
                                    .containsExactly(true, RED, 3, 3);
                            assertThat(Iterables.getOnlyElement(view.paths()).hops())
                                    .map(hop -> trunkOf(hop).charAt(0))
                                    .hasSize(3)
                                    .startsWith('1')
                                    .isSorted();
                            assertThat(view.planned()).hasSize(8);
                        });
        assertThat(one.paths().get(0).hops()).isNotEqualTo(other.paths().get(0).hops());
    }

    @Test
    void allPathsCrossesEveryTrunkAlsoThoseThatNoHashOfTheFirstSwitchTakes() {
        PingView view = ping(switches.withAllPaths(true));

        assertThat(view.ok()).isTrue();
        assertThat(
                        view.paths().stream()
                                .flatMap(path -> path.hops().stream())
                                .map(this::trunkOf)
                                .distinct())
                .hasSize(9);
        assertThat(view.paths())
                .map(PingPath::origin)
                .contains(Network.device(2), Network.device(3));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1>2", "1>3", "2>4", "2>5", "3>4", "3>5", "4>6", "5>6", "6>7"})
    void aTrunkThatDropsLargeFramesIsNamedAlone(String trunk) {
        lose(trunk, (size, label) -> size > 1400);

        PingView large = ping(switches.withAllPaths(true).withSize(1500));

        assertThat(large.ok()).isFalse();
        assertOnly(large.differences(), trunk, "drops packets of 1500 bytes");
        assertThat(ping(switches.withAllPaths(true).withSize(1400)).ok()).isTrue();
    }

    @Test
    void aRuleThatDropsOneLabelIsToldFromADeadTrunkAmongEqualChoices() {
        String taken = trunkOf(ping(flow).paths().get(0).hops().get(0));

        lose(taken, (size, label) -> label.equals(RED));
        assertOnly(ping(flow).differences(), taken, "the rules at one of its ends");
        lose(taken, (size, label) -> true);
        assertOnly(ping(flow).differences(), taken, "no frame crosses");
    }

    @Test
    void aTrunkThatLosesOneFrameFailsThePing() {
        Iterator<Boolean> once =
                Stream.concat(Stream.of(true), Stream.generate(() -> false)).iterator();
        lose("6>7", (size, label) -> once.next());

        PingView view = ping(switches);

        assertThat(view.summary()).startsWith("2 of 3 frames arrived");
        assertOnly(view.differences(), "6>7", "some frames are lost");
    }

    @Test
    void framesThatArriveByAnotherPathOrLoopAreNamedWhereTheyLeaveThePlan() {
        net.oam.detours.put(net.sw(1), trunks.get("1>2"));
        net.oam.detours.put(net.sw(2), trunks.get("2>1"));

        assertOnly(ping(flow).differences(), "2>1", "the plan does not send them there");
    }

    @Test
    void aSwitchThatDropsWhatArrivesIsNamedAndNotTheSwitchesBehindIt() {
        net.oam.notDelivering.add(net.sw(6));

        for (List<Deviation> differences :
                List.of(
                        ping(flow).differences(),
                        verify(tree.withFromPort(first.id())).differences())) {
            assertThat(differences)
                    .singleElement()
                    .satisfies(found -> assertThat(found.device()).isEqualTo(Network.device(6)));
            assertThat(differences.get(0).port()).isNull();
        }
    }

    @Test
    void aPortWithNoKnownStationIsReachedByAFlood() {
        PingView view = ping(flow.withFromPort(third.id()).withToPort(first.id()));

        assertThat(view.ok()).isTrue();
        assertThat(Iterables.getOnlyElement(view.paths()).hops()).hasSize(4);
    }

    @Test
    void everySwitchFloodsAndEachOtherEndpointGetsOneCopy() {
        VerifyView view = verify(tree);

        assertThat(view.ok()).isTrue();
        assertThat(view.floods())
                .map(FloodView::port)
                .containsExactly(first.id(), second.id(), third.id());
        assertThat(view.floods())
                .allSatisfy(
                        flood ->
                                assertThat(flood.endpoints())
                                        .map(FloodReceipt::copies)
                                        .containsExactly(1, 1));
    }

    @Test
    void aDoubledOrLostFloodNamesItsTrunk() {
        net.oam.doubling.add(trunks.get("7>6"));
        VerifyView doubled = verify(tree);
        assertThat(doubled.floods().get(2).endpoints())
                .map(FloodReceipt::copies)
                .containsExactly(2, 2);
        assertOnly(doubled.differences(), "7>6", "2 times");

        lose("7>6", (size, label) -> label.equals(RED));
        VerifyView lost = verify(tree);
        assertThat(lost.summary()).startsWith("2 of 3 floods");
        assertThat(lost.floods().get(2).endpoints())
                .map(FloodReceipt::copies)
                .containsExactly(0, 0);
        assertOnly(lost.differences(), "7>6", "the rules at one of its ends");
    }

    @Test
    void anEndpointThatThePlanCannotReachFailsBoth() {
        net.setCarrier(trunks.get("6>7"), false);
        net.setCarrier(trunks.get("7>6"), false);
        net.converge();

        VerifyView verified = verify(tree);
        PingView pinged = ping(flow.withToPort(third.id()));

        assertThat(List.of(verified.ok(), pinged.ok(), ping(switches).ok())).containsOnly(false);
        assertThat(List.of(verified.differences(), pinged.differences()))
                .allSatisfy(
                        found ->
                                assertThat(found).map(Deviation::port).containsExactly(third.id()));
        assertThat(pinged.summary()).contains("no frame was sent", "no trunk leads");
    }

    @Test
    void aSwitchThatCannotAnswerIsNotTakenForALoss() {
        net.disconnect(net.sw(7));

        assertThat(ping(switches).differences())
                .singleElement()
                .satisfies(found -> assertThat(found.message()).contains("is not connected"));
    }

    @Test
    void neitherAnAlteredTokenNorAFrameFromAStationAnswers() {
        lose("6>7", (size, label) -> true);
        List<PingView> results = new ArrayList<>();
        net.campus().oam().ping(switches.withCount(1), results::add);
        net.runUntil(() -> !net.oam.sent.isEmpty());
        byte[] genuine = net.oam.sent.get(0);
        byte[] altered = genuine.clone();
        altered[altered.length - 1] ^= 1;

        net.campus()
                .received(ImmutablePunt.of(third.id(), Punt.Reason.OAM_ANSWER, altered), net.now());
        net.campus().received(ImmutablePunt.of(third.id(), Punt.Reason.HANDLE, genuine), net.now());
        net.runUntil(() -> !results.isEmpty());

        assertThat(results.get(0).answered()).isZero();
    }

    @Test
    void aLeaderThatStandsStillLosesNoFrame() {
        List<PingView> results = new ArrayList<>();
        net.campus().oam().ping(flow, results::add);
        net.runUntil(() -> !net.oam.sent.isEmpty());

        net.pause(2500);
        net.runUntil(() -> !results.isEmpty());

        assertThat(results.get(0).ok()).isTrue();
    }

    @Test
    void onlySoManyRunAtOnce() {
        List<PingView> results = new ArrayList<>();
        IntStream.range(0, 8).forEach(i -> net.campus().oam().ping(flow, results::add));

        assertThatThrownBy(() -> ping(flow)).isInstanceOf(BusyException.class);
        net.runUntil(() -> results.size() == 8);
        assertThat(results).allMatch(PingView::ok);
        assertThat(ping(flow).ok()).isTrue();
    }

    @Test
    void whatCannotBeSentIsRefusedWithItsCause() {
        SimPort foreign = net.edge(7);
        net.config.tenant(Label.fine(100, 2), 20, foreign, first, second);
        net.converge();
        Map<PingRequest, String> causes =
                Map.of(
                        flow,
                        "give one of the VLANs 10,20",
                        flow.withToPort(foreign.id()).withVlan(10),
                        "no such endpoint in 100.1",
                        flow.withFromPort(third.id()).withToPort(foreign.id()),
                        "shares no label",
                        flow.withToPort(null).withDestination(Frames.station(99)),
                        "no station has this address",
                        flow.withDestination(MacAddress.BROADCAST),
                        "expected the address of a station",
                        flow.withToPort(null).withToSwitch(Network.device(2)),
                        "from a switch to a switch",
                        switches.withToSwitch(Network.device(99)),
                        "no such switch",
                        switches.withVlan(10),
                        "ping from a port",
                        switches.withSize(79),
                        "must be 80 to 9216");

        causes.forEach(
                (request, cause) ->
                        assertThatThrownBy(() -> ping(request))
                                .isInstanceOf(InvalidConfigException.class)
                                .hasMessageContaining(cause));
        assertThat(ping(flow.withVlan(30)).summary())
                .endsWith("VLAN 30 is not enabled on the port");
        assertThat(verify(tree.withLabel(Label.fine(9, 9))).summary())
                .endsWith("no endpoint of 9.9 is open");
        assertThat(net.oam.sent).isEmpty();
    }
}
