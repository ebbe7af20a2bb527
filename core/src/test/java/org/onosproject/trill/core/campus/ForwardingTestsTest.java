package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.collect.Iterables;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;
import org.onosproject.trill.core.sim.SimSwitch;

/** A ring of four with stations on 1 and 3, so that each of 2 and 4 can stand in for the other. */
class ForwardingTestsTest {
    private static final long TEN_SECONDS = 10_000;
    private static final int EXPERIMENTAL = 0x88B5;

    private final Network net = new Network();
    private final List<SimPort> towardsTwo = net.cable(1, 2);
    private final List<SimPort> towardsFour = net.cable(1, 4);
    private final SimPort edge = net.edge(1);

    @BeforeEach
    void build() {
        net.cable(2, 3);
        net.cable(4, 3);
        net.edge(3);
        net.converge();
        net.run(TEN_SECONDS);
        assertThat(net.show.problems()).isEmpty();
        assertThat(waysToThree()).hasSize(2);
    }

    static Stream<Consumer<SimSwitch>> faults() {
        return Stream.of(
                each -> each.encapsulates = ethertype -> false,
                each -> each.encapsulates = ethertype -> ethertype != EthernetFrame.IPV6,
                each -> each.decapsulates = false,
                each -> each.routes = false);
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aSwitchThatDoesNotForwardIsNamedAndAvoidedUntilItDoes(Consumer<SimSwitch> fault) {
        SimSwitch faulty = net.sw(2);
        fault.accept(faulty);

        assertThat(net.runUntil(() -> !net.show.problems().isEmpty())).isLessThan(TEN_SECONDS);
        net.converge();
        assertOnlyProblem("not-forwarding", faulty.device());
        assertThat(waysToThree()).containsExactly(towardsFour.get(0).id().port());
        net.run(TEN_SECONDS);
        assertOnlyProblem("not-forwarding", faulty.device());

        faulty.encapsulates = ethertype -> true;
        faulty.decapsulates = true;
        faulty.routes = true;
        assertRecovers();
        assertThat(net.events)
                .extracting(EventView::message)
                .containsOnlyOnce("not-forwarding has ended");
    }

    @Test
    void aTrunkThatLosesOnlyEncapsulatedFramesIsNamedAndNeitherOfItsSwitches() {
        towardsTwo.get(0).segment().filtersTrillData = true;
        net.run(TEN_SECONDS);

        assertOnlyProblem("trunk-not-forwarding", net.show.link(towardsTwo.get(0)).id());
        assertThat(waysToThree()).containsExactly(towardsFour.get(0).id().port());
        towardsTwo.get(0).segment().filtersTrillData = false;
        assertRecovers();
    }

    @Test
    void aTrunkThatShrinksIsNamedWithTheMtuThatItNeeds() {
        towardsTwo.get(0).segment().mtu = 1519;
        net.run(TEN_SECONDS);

        assertOnlyProblem("trunk-mtu", net.show.link(towardsTwo.get(0)).id());
        assertThat(net.views().status().problems().get(0).message()).contains("an MTU of 1520");
        assertThat(waysToThree()).containsExactly(towardsFour.get(0).id().port());
        towardsTwo.get(0).segment().mtu = 1520;
        assertRecovers();
    }

    @Test
    void theMtuThatATrunkNeedsFollowsThatOfTheStations() {
        net.ports().forEach(port -> port.segment().mtu = 9020);
        towardsTwo.get(0).segment().mtu = 1500;
        net.config.change(config -> config.withStationMtu(9000));
        net.run(TEN_SECONDS);
        assertOnlyProblem("trunk-mtu", net.show.link(towardsTwo.get(0)).id());
        assertThat(net.views().status().problems().get(0).message()).contains("an MTU of 9020");

        net.config.change(config -> config.withStationMtu(1480));
        assertRecovers();
    }

    @Test
    void aTrunkThatIsTooSmallIsStillUsedWhereThereIsNoOther() {
        towardsTwo.get(0).segment().mtu = 1500;
        towardsFour.get(0).segment().mtu = 1500;
        net.run(TEN_SECONDS);

        assertThat(net.show.problems()).containsExactly("trunk-mtu", "trunk-mtu");
        assertThat(waysToThree()).hasSize(2);
    }

    @Test
    void aSwitchTakesAnEthertypeFromStationsOnlyWhileItIsShownToCarryIt() {
        assertThat(settings(1).ingresses(EXPERIMENTAL)).isTrue();
        net.sw(1).encapsulates = SwitchSettings.BASIC_ETHERTYPES::contains;
        net.config.change(config -> config.withEthertypes(0x8864));
        net.run(TEN_SECONDS);

        assertThat(net.show.problems()).isEmpty();
        assertThat(settings(1).features().ethertypes()).isEmpty();
        assertThat(settings(2).features().ethertypes())
                .containsExactlyInAnyOrder(EXPERIMENTAL, 0x8864);
        assertThat(net.views().rbridges().get(0).ethertypes())
                .containsExactly("0x0800", "0x0806", "0x8035", "0x86DD");
        assertThat(net.views().rbridges().get(1).ethertypes()).contains("0x8864", "0x88B5");
    }

    @Test
    void aSwitchThatCannotRelabelUnderTagsIsNoProblemAndGetsRulesThatDoNot() {
        assertThat(settings(2).features().relabelsUnderTags()).isTrue();
        net.sw(2).relabelsUnderTags = false;
        net.run(TEN_SECONDS);

        assertThat(settings(2).features().relabelsUnderTags()).isFalse();
        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void aNewLeaderKeepsTheVerdictsAndRewritesNothing() {
        towardsTwo.get(0).segment().mtu = 1500;
        net.run(TEN_SECONDS);
        int before = rewrites();

        net.replaceLeader();
        net.run(1000);
        net.connectAll();
        net.converge();
        assertThat(net.show.problems()).containsExactly("trunk-mtu");
        net.run(TEN_SECONDS);
        assertThat(net.show.problems()).containsExactly("trunk-mtu");
        assertThat(rewrites()).isEqualTo(before);
    }

    @Test
    void neitherAPausedControllerNorAMuteSwitchFailsATest() {
        net.pause(60_000);
        net.run(TEN_SECONDS);
        net.sw(2).mute = true;
        net.run(TEN_SECONDS);
        net.sw(2).mute = false;
        net.run(TEN_SECONDS);

        assertThat(net.events)
                .extracting(EventView::message)
                .noneMatch(message -> message.contains("test frames") || message.contains("MTU"));
    }

    @Test
    void aSwitchIsNotBlamedForLossesWhileItHasRulesToInstall() {
        net.sw(2).frozen = true;
        net.edge(2);
        net.run(100);
        net.sw(2).routes = false;
        net.run(3 * TEN_SECONDS);
        assertThat(net.show.problems()).isEmpty();
        assertThat(net.views().status().converged()).isFalse();

        net.sw(2).frozen = false;
        net.run(TEN_SECONDS);
        assertOnlyProblem("not-forwarding", net.sw(2).device());
    }

    @Test
    void norWhileItIsKnownToLackSome() {
        net.campus().setLacksRules(net.sw(2).device(), true);
        net.sw(2).routes = false;
        net.run(3 * TEN_SECONDS);
        assertThat(net.show.problems()).isEmpty();
        assertThat(waysToThree()).hasSize(2);

        net.campus().setLacksRules(net.sw(2).device(), false);
        net.run(TEN_SECONDS);
        assertOnlyProblem("not-forwarding", net.sw(2).device());
    }

    @Test
    void aStationCannotAnswerForATrunkWithAnOldOrAlteredProbe() {
        EthernetFrame genuine =
                Iterables.getLast(Iterables.filter(towardsTwo.get(0).sent, TestFrames::isPadded));
        towardsTwo.get(0).segment().mtu = 1500;
        net.run(2 * TEN_SECONDS);
        byte[] altered = genuine.payload();
        altered[33]++;

        net.receive(towardsTwo.get(1), genuine);
        net.receive(edge, ImmutableEthernetFrame.copyOf(genuine).withPayload(altered));
        net.run(1000);
        assertThat(net.show.counter(towardsTwo.get(1), "probe_forged")).isEqualTo(1);
        assertThat(net.show.counter(edge, "probe_forged")).isEqualTo(1);
        assertThat(net.show.problems()).containsExactly("trunk-mtu");
    }

    @Test
    void aFloodOfCopiesOrImitationsCountsAgainstItsPort() {
        SimPort receiver = towardsTwo.get(1);
        EthernetFrame genuine =
                Iterables.getLast(Iterables.filter(towardsTwo.get(0).sent, TestFrames::isPadded));
        EthernetFrame imitation =
                ImmutableEthernetFrame.copyOf(genuine).withPayload(new byte[1520]);

        for (int copy = 0; copy < 500; copy++) {
            net.receive(receiver, genuine);
            net.receive(edge, imitation);
        }
        assertThat(net.show.counter(receiver, "control_rate_limited")).isGreaterThan(250);
        assertThat(net.show.counter(edge, "control_rate_limited")).isGreaterThan(250);
    }

    @Test
    void switchesMayBeRemovedAtAnyMomentOfARound() {
        for (int ticks = 0; ticks < 10; ticks++) {
            Network pair = new Network();
            pair.cable(1, 2);
            pair.converge();
            pair.run(50L * ticks);
            pair.kill(pair.sw(1));
            pair.kill(pair.sw(2));
            pair.campus().switchRemoved(pair.sw(1).device(), pair.now());
            pair.campus().switchRemoved(pair.sw(2).device(), pair.now());
            pair.run(TEN_SECONDS);
            assertThat(pair.views().rbridges()).isEmpty();
        }
    }

    @Test
    void theCostOfARoundGrowsWithTheTrunks() {
        IntStream.range(4, 12).forEach(number -> net.cable(number, number + 1));
        net.converge();
        net.run(TEN_SECONDS);
        int before = net.testFrames;

        net.run(10 * 3000);
        assertThat(net.testFrames - before).isEqualTo(10 * (12 * 7 + 12 * 2 * 2));
    }

    private void assertOnlyProblem(String code, Object subject) {
        assertThat(net.views().status().problems())
                .extracting(Problem::code, Problem::subject)
                .containsExactly(tuple(code, subject.toString()));
    }

    private void assertRecovers() {
        net.run(TEN_SECONDS);
        assertThat(net.show.problems()).isEmpty();
        assertThat(waysToThree()).hasSize(2);
    }

    private Stream<PortNumber> waysToThree() {
        return net.sw(1)
                .installed(Route.class)
                .filter(route -> route.egress().value() == 3)
                .flatMap(route -> route.nextHops().stream())
                .map(Hop::port);
    }

    private SwitchSettings settings(int number) {
        return net.sw(number).installed(SwitchSettings.class).findAny().orElseThrow();
    }

    private int rewrites() {
        return IntStream.rangeClosed(1, 4).map(number -> net.sw(number).rewrites()).sum();
    }
}
