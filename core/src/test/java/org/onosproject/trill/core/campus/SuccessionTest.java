package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.core.packet.ImmutableAppointedRange;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Igmp;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** A new leader takes over a campus that has some of everything. */
class SuccessionTest {
    private final Network net = new Network();
    private final List<SimPort> lan = net.lan(1, 2);
    private final SimPort edge = net.edge(3);
    private final SimPort guest = net.edge(3);

    @BeforeEach
    void build() {
        net.cable(1, 2);
        net.cable(2, 3);
        net.cable(3, 1);
        net.config.enable("1-4", List.of(lan.get(0), lan.get(1), edge, guest));
        net.config.port(edge, port -> port.withLabels(Map.of(4, Label.fine(100, 0))));
        net.converge();
        net.receive(
                guest,
                Frames.of(
                        Frames.foreignHello()
                                .priority(100)
                                .holdingTime(600)
                                .addAppointments(ImmutableAppointedRange.of(Nickname.of(3), 1, 2))
                                .build()));
        net.receive(edge, Igmp.query("10.0.0.1"));
        lan.forEach(port -> net.receive(port, Igmp.report("239.1.1.1")));
        net.speak(edge, Frames.station(1), 4);
        net.run(2000);
    }

    private int rewrites() {
        return IntStream.rangeClosed(1, 3).map(number -> net.sw(number).rewrites()).sum();
    }

    @Test
    void itRewritesNothingHoweverLateTheSwitchesConnect() {
        int before = rewrites();
        assertThat(net.sw(1).installed(Flood.class).filter(flood -> flood.group().isPresent()))
                .isNotEmpty();
        net.replaceLeader();
        net.run(60_000);
        for (int number = 1; number <= 3; number++) {
            net.connect(net.sw(number));
            net.run(12_000);
        }

        assertThat(rewrites()).isEqualTo(before);
        assertThat(net.views().status().converged()).isTrue();
        assertThat(guest.open()).containsExactly(1, 2);
    }

    @Test
    void itFinishesAHandoverInTheSafeOrder() {
        VlanSet moving = lan.get(0).open();
        lan.get(0).owner().frozen = true;
        net.config.appoint(lan.get(1), "1-4");
        net.run(100);
        net.updates.afterUpdate =
                () -> assertThat(lan.get(0).open().intersects(lan.get(1).open())).isFalse();
        net.replaceLeader();
        net.connectAll();
        net.run(5000);
        assertThat(lan.get(0).open()).isEqualTo(moving);

        lan.get(0).owner().frozen = false;
        assertThat(net.runUntil(() -> lan.get(1).open().size() == 4)).isLessThan(100);
    }

    @Test
    void itKeepsTheSuccessorOfADeadSwitchInService() {
        net.kill(net.sw(1));
        net.runUntil(() -> lan.get(1).open().size() == 4);
        net.run(100);
        int before = rewrites();
        net.replaceLeader();
        net.connectAll();
        net.run(20_000);

        assertThat(rewrites()).isEqualTo(before);
    }

    @Test
    void aPortPluggedInMeanwhileStaysShutAndThenListens() {
        net.replaceLeader();
        SimPort late = net.edge(1);
        net.run(30_000);
        assertThat(late.open()).isEmpty();

        net.connectAll();
        assertThat(net.runUntil(() -> late.open().contains(1))).isGreaterThanOrEqualTo(9000);
    }

    @Test
    void itRestartsARunningRootChangeTimer() {
        net.receive(edge, Frames.bpdu(1));
        net.receive(edge, Frames.bpdu(2));
        net.run(5000);
        net.replaceLeader();
        net.connectAll();

        assertThat(net.runUntil(() -> edge.open().contains(1))).isBetween(29_000L, 31_000L);
    }

    @Test
    void aDamagedRecordIsNamedAndNothingStarts() {
        net.store().put("port/" + edge, "{\"port\": 7");

        assertThatThrownBy(net::replaceLeader)
                .hasMessageContaining("the stored record port/" + edge);
    }

    @Test
    void aForkHasTheSamePlanAndChangesIndependently() {
        Campus copy = net.campus().fork(net.now());
        DeviceId device = edge.id().deviceId();
        assertThat(copy.plan(device))
                .containsExactlyInAnyOrderElementsOf(net.campus().plan(device));

        copy.configure(CampusConfig.defaults(), net.now());
        copy.settle(net.now());
        assertThat(copy.plan(device)).filteredOn(Ingress.class::isInstance).hasSize(2);
        assertThat(net.campus().plan(device)).filteredOn(Ingress.class::isInstance).hasSize(6);
    }
}
