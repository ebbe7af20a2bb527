package org.onosproject.trill.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ImmutablePortConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class DisabledPortTest {
    private final Network net = new Network();

    private void setMode(SimPort port, PortConfig.Mode mode) {
        net.config.port(port, old -> old.withMode(mode));
    }

    @Test
    void aDisabledPortHandsItsLanOverAndThenNeitherSendsNorHears() {
        net.cable(1, 2);
        List<SimPort> lan = net.lan(1, 2);
        SimPort port = lan.get(0);
        net.config.appoint(port, "1");
        net.converge();
        net.updates.updateDelay = each -> each == port.owner() ? 2000 : 1;
        net.updates.afterUpdate = () -> assertThat(lan).anyMatch(each -> each.open().isEmpty());

        setMode(port, PortConfig.Mode.DISABLED);
        port.sent.clear();
        net.converge();
        net.receive(port, Frames.of(Frames.foreignHello().priority(127).build()));
        net.run(30_000);

        assertThat(port.sent).isEmpty();
        assertThat(port.owner().installed(PortPlan.class))
                .noneMatch(plan -> plan.port().equals(port.id().port()) && !plan.disabled());
        assertThat(lan.get(1).open()).isEqualTo(VlanSet.of(1));
        assertThat(net.show.port(port).role()).isEqualTo(PortView.Role.BLOCKED);
        assertThat(net.show.problems()).isEmpty();

        setMode(port, PortConfig.Mode.AUTO);
        net.converge();
        assertThat(port.open()).isEqualTo(VlanSet.of(1));
    }

    @Test
    void disablingOneEndOfATrunkIsReportedAtTheOther() {
        List<SimPort> cable = net.cable(1, 2);
        net.converge();

        setMode(cable.get(0), PortConfig.Mode.DISABLED);
        net.run(30_000);

        assertThat(cable).allMatch(port -> port.open().isEmpty());
        assertThat(net.views().status().problems())
                .singleElement()
                .satisfies(
                        problem ->
                                assertThat(problem.message())
                                        .contains(cable.get(0) + ", is disabled"));
    }

    @ParameterizedTest
    @EnumSource(names = {"DISABLED", "TRUNK"})
    void unlistedPortsStayShutWhileTrunksForm(PortConfig.Mode mode) {
        PortConfig defaults = ImmutablePortConfig.builder().mode(mode).trunking(true).build();
        net.config.change(old -> old.withPortDefaults(defaults));
        net.cable(1, 2);
        List<SimPort> lan = net.lan(1, 2);
        net.converge();
        net.run(30_000);

        assertThat(net.views().status().trunks()).isEqualTo(1);
        assertThat(lan).allMatch(port -> port.open().isEmpty());
        assertThat(net.show.problems()).isEmpty();
    }
}
