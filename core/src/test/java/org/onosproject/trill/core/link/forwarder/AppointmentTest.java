package org.onosproject.trill.core.link.forwarder;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ImmutableAppointment;
import org.onosproject.trill.api.config.ImmutablePortConfig;
import org.onosproject.trill.core.packet.AppointedRange;
import org.onosproject.trill.core.packet.Hello;
import org.onosproject.trill.core.packet.ImmutableAppointedRange;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class AppointmentTest {
    private final Network net = new Network();

    private List<SimPort> servedLan(String vlans, int... members) {
        for (int i = 1; i < members.length; i++) {
            if (members[i] != members[0]) {
                net.cable(members[0], members[i]);
            }
        }
        List<SimPort> lan = net.lan(members);
        net.config.enable(vlans, lan);
        net.converge();
        return lan;
    }

    private static VlanSet appointedIn(Hello hello, int nickname) {
        return hello.appointments().stream()
                .filter(range -> range.appointee().value() == nickname)
                .map(AppointedRange::vlans)
                .reduce(VlanSet.NONE, VlanSet::union);
    }

    @Test
    void vlansAreSpreadAndTheDrbAnnouncesAllAppointmentsInEachHello() {
        List<SimPort> lan = servedLan("1-9", 1, 2, 3);
        lan.get(2).sent.clear();
        net.run(9000);

        assertThat(lan).allMatch(port -> port.open().size() == 3);
        assertThat(lan.get(2).hellos())
                .filteredOn(hello -> hello.outerVlan() == 1)
                .hasSizeGreaterThanOrEqualTo(2)
                .allSatisfy(
                        hello -> {
                            assertThat(appointedIn(hello, 1)).isEqualTo(lan.get(0).open());
                            assertThat(appointedIn(hello, 2)).isEqualTo(lan.get(1).open());
                        });
        assertThat(lan.get(0).hellos()).noneMatch(Hello::hasAppointments);
    }

    @Test
    void everyHelloSaysWhetherItsSenderIsAppointedForItsVlan() {
        List<SimPort> lan = servedLan("1-4", 1, 2);
        lan.forEach(port -> port.sent.clear());
        net.run(3100);

        assertThat(lan)
                .allSatisfy(
                        port ->
                                assertThat(port.hellos())
                                        .allMatch(
                                                hello ->
                                                        hello.appointedForwarder()
                                                                == port.open()
                                                                        .contains(
                                                                                hello.outerVlan()))
                                        .map(Hello::outerVlan)
                                        .containsAll(port.open()));
    }

    @ParameterizedTest
    @EnumSource
    void onlyTheRfcLetsTheDrbAppointWhileItsTimerRuns(Profile profile) {
        net.config.change(config -> config.withProfile(profile));
        List<SimPort> lan = net.lan(1, 2);
        net.config.enable("1-2", lan);
        net.run(8500);

        assertThat(lan.get(1).hellos().stream().anyMatch(Hello::hasAppointments))
                .isEqualTo(profile == Profile.RFC);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aVlanGoesOnlyToAPortThatHasIt(int secondSwitch) {
        List<SimPort> lan = net.lan(1, secondSwitch);
        net.config.enable("1,10-19", List.of(lan.get(0)));
        net.config.enable("1,20", List.of(lan.get(1)));
        net.converge();

        assertThat(lan.get(0).open())
                .isEqualTo(
                        VlanSet.parse("10-19").union(lan.get(0).open().intersect(VlanSet.of(1))));
        assertThat(lan.get(1).open()).contains(20).isSubsetOf(1, 20);
    }

    @Test
    void whenTheLastAppointmentEndsTheDrbSendsOneThatRevokesIt() {
        List<SimPort> lan = servedLan("1-2", 1, 2);
        net.config.appoint(lan.get(1), "1-2");
        net.converge();
        net.run(200);

        assertThat(lan.get(1).lastHello().appointments())
                .map(range -> range.appointee().value())
                .containsExactly(2);
    }

    @Test
    void aJoiningPortTakesItsShareAndNothingElseMoves() {
        List<SimPort> lan = servedLan("1-90", 1, 2);
        List<VlanSet> before = lan.stream().map(SimPort::open).collect(toImmutableList());
        net.cable(1, 3);
        SimPort newcomer = net.plug(3, lan.get(0).segment());
        net.config.enable("1-90", List.of(newcomer));

        long[] dark = {0};
        net.runUntil(
                () -> {
                    VlanSet served =
                            lan.get(0).open().union(lan.get(1).open()).union(newcomer.open());
                    dark[0] = served.size() < 90 && dark[0] == 0 ? net.now() : dark[0];
                    return newcomer.open().size() == 30;
                });

        assertThat(net.now() - dark[0]).as("the only gap is the handover's").isLessThan(30);
        assertThat(lan.get(0).open()).hasSize(30).isSubsetOf(before.get(0));
        assertThat(lan.get(1).open()).hasSize(30).isSubsetOf(before.get(1));
    }

    @Test
    void aJoiningPortThatWinsTheElectionDoesNotInterruptTheLink() {
        SimPort first = servedLan("1", 1).get(0);
        net.updates.afterUpdate = () -> assertThat(first.open()).containsExactly(1);
        SimPort newcomer = net.plug(2, first.segment());
        net.run(30_000);

        assertThat(net.show.link(first).drb()).isEqualTo(newcomer.toString());
        assertThat(newcomer.open()).isEmpty();
    }

    @Test
    void anAppointmentIsAPreference() {
        List<SimPort> lan = servedLan("1-4", 1, 2);
        net.config.appoint(lan.get(0), "1-4");
        net.converge();
        assertThat(lan.get(0).open()).hasSize(4);

        net.setCarrier(lan.get(0), false);
        assertThat(net.runUntil(() -> lan.get(1).open().size() == 4)).isLessThan(20);

        net.setCarrier(lan.get(0), true);
        assertThat(net.runUntil(() -> lan.get(1).open().isEmpty())).isGreaterThanOrEqualTo(9000);
        net.converge();
        assertThat(lan.get(0).open()).hasSize(4);
    }

    @Test
    void severalPortsOfOneRBridgeShareItsVlans() {
        List<SimPort> lan = servedLan("1-8", 1, 1, 2);

        assertThat(lan).map(port -> port.open().size()).containsExactly(2, 2, 4);
        assertThat(lan.get(0).open().intersects(lan.get(1).open())).isFalse();
    }

    @Test
    void anRBridgeWithNoTrunksGivesUpItsVlansUnlessNoOtherCanServe() {
        List<SimPort> uplink = net.cable(1, 3);
        net.cable(2, 3);
        List<SimPort> lan = net.lan(1, 2);
        net.config.enable("1-4", lan);
        net.converge();

        uplink.forEach(end -> net.setCarrier(end, false));
        assertThat(net.runUntil(() -> lan.get(1).open().size() == 4)).isLessThan(50);

        net.setCarrier(lan.get(1), false);
        assertThat(net.runUntil(() -> lan.get(0).open().size() == 4)).isLessThan(50);
    }

    @Test
    void aDrainedRBridgeServesOnlyWhatNoOtherCan() {
        List<SimPort> lan = servedLan("1-4", 1, 2);
        SimPort alone = net.edge(1);
        net.config.rbridge(1, rbridge -> rbridge.withDrained(true));
        net.converge();
        assertThat(lan.get(0).open()).isEmpty();
        assertThat(alone.open()).containsExactly(1);

        net.config.rbridge(1, rbridge -> rbridge.withDrained(false));
        net.converge();
        assertThat(lan.get(0).open()).hasSize(2);
    }

    @Test
    void vlansThatTheLanMapsIntoEachOtherGetOneForwarder() {
        List<SimPort> lan = net.lan(1, 2);
        net.config.enable("1,10,20", lan);
        net.config.change(
                config ->
                        config.withAppointments(
                                ImmutableAppointment.of(
                                        lan.get(0).id(), VlanSet.of(10), Optional.empty()),
                                ImmutableAppointment.of(
                                        lan.get(1).id(), VlanSet.of(20), Optional.empty())));
        lan.get(0).segment().swapVlans(lan.get(0), 10, 20);
        net.converge();
        net.run(60_000);

        assertThat(net.show.link(lan.get(0)).mappedVlans()).containsExactly("10,20");
        assertThat(lan)
                .filteredOn(port -> port.open().intersects(VlanSet.of(10, 20)))
                .singleElement()
                .satisfies(port -> assertThat(port.open()).contains(10, 20));
        assertThat(lan.get(0).lastHello().vlanMapping()).isTrue();
    }

    @Test
    void twoPortsThatTakeUntaggedFramesForDifferentVlansDoNotBothServe() {
        List<SimPort> lan = net.lan(1, 2);
        net.config.port(
                lan.get(0),
                old -> ImmutablePortConfig.builder().vlans(VlanSet.of(10)).untagged(10).build());
        net.config.port(
                lan.get(1),
                old -> ImmutablePortConfig.builder().vlans(VlanSet.of(20)).untagged(20).build());
        net.converge();

        assertThat(lan).filteredOn(port -> !port.open().isEmpty()).hasSize(1);
    }

    @Test
    void aRangeSpansVlansThatTheAppointeeDoesNotHave() {
        VlanSet even = VlanSet.ALL.filter(vlan -> vlan % 2 == 0);

        assertThat(AppointmentRanges.compress(Nickname.of(2), even, even.union(VlanSet.of(101))))
                .containsExactly(
                        ImmutableAppointedRange.of(Nickname.of(2), 2, 100),
                        ImmutableAppointedRange.of(Nickname.of(2), 102, 4094));
    }

    @Test
    @Tag("slow")
    void eightyThreeAppointeesFitInOneHelloAndDrawAWarning() {
        net.config.change(
                config ->
                        config.withHoldingTime(Duration.ofSeconds(3))
                                .withProbeInterval(Duration.ofSeconds(1)));
        List<SimPort> lan = net.lan(IntStream.rangeClosed(1, 84).toArray());
        SimPort drb = lan.get(83);
        for (int i = 0; i < 84; i++) {
            // Each has the Designated VLAN 101, and two more, one on either side of it.
            VlanSet vlans = VlanSet.of(i + 2, 101, i + 200);
            net.config.port(
                    lan.get(i),
                    old -> ImmutablePortConfig.builder().vlans(vlans).designatedVlan(101).build());
        }
        lan.get(0).segment().carried = VlanSet.of(101);
        net.config.appoint(drb, "101");
        net.run(4200);
        drb.sent.clear();
        net.run(5000);
        assertThat(drb.lastHello().appointments()).hasSize(166);
        for (int i = 0; i < 83; i++) {
            assertThat(appointedIn(drb.lastHello(), i + 1)).containsExactly(i + 2, i + 200);
        }
        assertThat(drb.hellos().stream().flatMap(hello -> hello.neighbours().stream()).distinct())
                .hasSize(83);
        assertThat(net.show.problems()).containsExactly("many-appointees");
    }

    @Test
    void helloLoadStaysBoundedWithEveryVlanEnabled() {
        List<SimPort> lan = net.lan(1, 2);
        net.config.enable("1-4094", lan);
        net.run(9000);
        assertThat(lan.get(0).hellos().stream().map(Hello::outerVlan).distinct())
                .as("a new port tries every VLAN")
                .hasSize(4094);
        net.converge();
        net.run(1000);

        lan.forEach(port -> port.sent.clear());
        net.run(30_000);
        assertThat(lan)
                .allSatisfy(
                        port -> {
                            assertThat(port.open().size()).isEqualTo(2047);
                            assertThat(port.hellos())
                                    .as("its share of 500 a second")
                                    .hasSizeBetween(30 * 100, 30 * 400);
                            assertThat(port.lastHello().appointedVlans()).contains(port.open());
                        });
    }

    @Test
    void portsJoinedByOneVlanOfThousandsFindAndKeepEachOther() {
        List<SimPort> lan = net.lan(1, 2);
        net.config.enable("2-2000", lan);
        lan.get(0).segment().carried = VlanSet.of(1900);
        net.keepFrames = false;
        net.updates.afterUpdate =
                () -> assertThat(lan.get(0).open().intersects(lan.get(1).open())).isFalse();
        net.run(60_000);

        assertThat(net.show.link(lan.get(0)).ports()).hasSize(2);
    }
}
