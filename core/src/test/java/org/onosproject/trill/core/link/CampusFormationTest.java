package org.onosproject.trill.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.core.packet.SystemId;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class CampusFormationTest {
    private final Network net = new Network();

    @Test
    void aNewPortPassesNothingUntilItsDrbTimerExpires() {
        SimPort port = net.edge(1);
        net.run(1000);
        assertThat(net.show.forwarder(port, 1).timer()).isEqualTo(ForwarderView.Timer.DRB);
        assertThat(net.show.forwarder(port, 1).secondsLeft()).isBetween(7.9, 8.2);

        assertThat(1000 + net.runUntil(() -> port.open().contains(1))).isBetween(9000L, 9300L);
    }

    @Test
    void aSwitchThatReadsOneTagIsNamedUntilItReadsTwo() {
        net.cable(1, 2);
        net.sw(2).readsOneTag = true;
        net.converge();
        net.runUntil(() -> !net.show.problems().isEmpty());
        assertThat(net.views().status().problems())
                .singleElement()
                .satisfies(
                        problem -> {
                            assertThat(problem.subject()).isEqualTo("of:0000000000000002");
                            assertThat(problem.message()).contains("vlan-limit=2");
                        });

        net.sw(2).readsOneTag = false;
        assertThat(net.runUntil(() -> net.show.problems().isEmpty())).isLessThan(2500);
    }

    @Test
    void aCableBecomesATrunkAndALanGetsOneForwarder() {
        List<SimPort> cable = net.cable(1, 2);
        List<SimPort> lan = net.lan(1, 2);
        net.converge();

        assertThat(cable)
                .allSatisfy(
                        end -> {
                            assertThat(net.show.port(end).role()).isEqualTo(PortView.Role.TRUNK);
                            assertThat(end.open()).isEmpty();
                        });
        assertThat(lan).filteredOn(port -> port.open().contains(1)).hasSize(1);
        assertThat(net.show.link(lan.get(0)).kind()).isEqualTo(LinkView.Kind.LAN);
        assertThat(net.show.link(lan.get(0)).drb()).isEqualTo(lan.get(1).toString());
        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void priorityBeatsAddressInTheElection() {
        List<SimPort> lan = net.lan(1, 2);
        net.config.port(lan.get(0), port -> port.withDrbPriority(65));
        net.converge();

        assertThat(net.show.link(lan.get(0)).drb()).isEqualTo(lan.get(0).toString());
        assertThat(lan.get(1).lastHello().lanId()).isEqualTo(SystemId.of(1));
        assertThat(lan.get(1).lastHello().neighbours()).containsExactly(lan.get(0).mac());
    }

    @Test
    void nicknamesAreStableAndAConfiguredOneDisplacesAnAllocatedOne() {
        net.cable(1, 2);
        net.sw(0x10002);
        net.converge();
        assertThat(nicknames()).containsExactly(1, 2, 3);

        net.config.rbridge(1, rbridge -> rbridge.withNickname(Nickname.of(2)));
        net.converge();
        assertThat(nicknames()).containsExactly(2, 4, 3);

        net.replaceLeader();
        assertThat(nicknames()).containsExactly(2, 4, 3);
    }

    private List<Integer> nicknames() {
        return Lists.transform(net.views().rbridges(), each -> each.nickname().value());
    }

    @ParameterizedTest
    @EnumSource(names = {"TRUNK", "P2P"})
    void trunkAndPointToPointPortsGiveNoEndStationService(PortConfig.Mode mode) {
        SimPort alone = net.edge(1);
        List<SimPort> cable = net.cable(1, 2);
        Stream.concat(Stream.of(alone), cable.stream())
                .forEach(port -> net.config.port(port, old -> old.withMode(mode)));
        net.run(20_000);

        assertThat(alone.open()).isEmpty();
        assertThat(alone.lastHello().trunkPort()).isTrue();
        assertThat(alone.lastHello().pointToPoint()).isEqualTo(mode == PortConfig.Mode.P2P);
        assertThat(net.show.port(cable.get(0)).role()).isEqualTo(PortView.Role.TRUNK);
    }

    @Test
    void aCableToAnAccessPortIsALanWithOneForwarder() {
        List<SimPort> cable = net.cable(1, 2);
        net.config.port(cable.get(0), port -> port.withMode(PortConfig.Mode.ACCESS));
        net.converge();

        assertThat(net.show.link(cable.get(0)).carriesTrill()).isFalse();
        assertThat(cable).filteredOn(port -> port.open().contains(1)).hasSize(1);
    }

    @Test
    void aCableBetweenTwoPortsOfOneSwitchCarriesNothing() {
        List<SimPort> cable = net.cable(1, 1);
        net.run(20_000);

        assertThat(cable)
                .allSatisfy(
                        end -> {
                            assertThat(end.open()).isEmpty();
                            assertThat(net.show.port(end).reason())
                                    .contains("two ports of one switch");
                        });
    }

    @Test
    void aHubIsNoCable() {
        List<SimPort> hub = new ArrayList<>(net.cable(1, 2));
        hub.add(net.plug(3, hub.get(0).segment()));
        net.converge();

        assertThat(net.show.link(hub.get(0)).carriesTrill()).isFalse();
        assertThat(hub).filteredOn(port -> port.open().contains(1)).hasSize(1);
    }

    @Test
    void aSilentTrunkIsDroppedWithinASecondServesNoStationsAndReturns() {
        List<SimPort> cable = net.cable(1, 2);
        net.converge();

        cable.get(0).segment().passes = (from, to) -> from == cable.get(0);
        assertThat(net.runUntil(() -> !net.show.link(cable.get(0)).carriesTrill()))
                .isLessThan(1000);
        cable.get(0).segment().passes = (from, to) -> false;
        net.run(60_000);
        assertThat(cable).allMatch(end -> end.open().isEmpty());
        assertThat(net.show.problems()).containsExactly("trunk-down");

        cable.get(0).segment().passes = (from, to) -> true;
        assertThat(net.runUntil(() -> net.show.link(cable.get(0)).carriesTrill())).isLessThan(3500);
    }

    @Test
    void routesUseATrunkOnlyAfterBothEndsAcceptIt() {
        net.sw(2);
        net.updates.updateDelay = each -> each == net.sw(2) ? 700 : 1;
        net.cable(1, 2);
        net.runUntil(() -> net.sw(1).installed(Route.class).count() == 1);

        assertThat(net.sw(2).installed(PortPlan.class))
                .singleElement()
                .matches(port -> port.neighbours().size() == 1);
    }

    @Test
    void realTrillAtOneEndOnlyIsReportedAndCarriesNothing() {
        net.speakTrill(1);
        List<SimPort> cable = net.cable(1, 2);
        net.converge();

        assertThat(net.show.link(cable.get(0)).carriesTrill()).isFalse();
        assertThat(net.show.problems()).containsExactly("adapter-mismatch");
    }

    @Test
    void trillDataCrossesALanOnlyBetweenPortsThatAskForItAndSpeakTrill() {
        net.speakTrill(1);
        net.speakTrill(2);
        List<SimPort> lan = net.lan(1, 2, 3);
        net.converge();
        assertThat(net.show.link(lan.get(0)).carriesTrill()).isFalse();

        lan.forEach(port -> net.config.port(port, old -> old.withMode(PortConfig.Mode.HYBRID)));
        net.runUntil(() -> net.show.link(lan.get(0)).carriesTrill());
        assertThat(lan)
                .map(port -> net.show.port(port).role())
                .containsExactly(PortView.Role.HYBRID, PortView.Role.HYBRID, PortView.Role.EDGE);
    }

    @Test
    void aPortWithADuplicateAddressIsSuspended() {
        List<SimPort> lan = net.lan(1, 2);
        net.config.enable("1-2", lan);
        net.setMac(lan.get(0), lan.get(1).mac());
        net.converge();
        lan.get(0).sent.clear();
        net.run(30_000);

        assertThat(lan.get(0).open()).isEmpty();
        assertThat(lan.get(0).hellos()).isEmpty();
        assertThat(lan.get(1).open()).containsExactly(1, 2);
        assertThat(net.show.problems()).containsExactly("duplicate-mac");

        net.setCarrier(lan.get(1), false);
        assertThat(net.runUntil(() -> lan.get(0).open().size() == 2)).isGreaterThanOrEqualTo(9000);
    }

    @Test
    void waitingForNamesWhatIsAwaitedAndIsEmptyOnceConverged() {
        SimPort edge = net.edge(1);
        assertThat(net.campus().waitingFor(net.now()))
                .contains(edge.id().deviceId() + " has not confirmed its plan");
        net.run(1000);
        assertThat(net.campus().waitingFor(net.now()))
                .isEqualTo(net.views().status().waitingFor())
                .singleElement()
                .asString()
                .contains("DRB timer");
        net.runUntil(() -> edge.open().contains(1));
        assertThat(net.campus().waitingFor(net.now())).isEmpty();
    }
}
