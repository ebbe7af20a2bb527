package org.onosproject.trill.core.link.liveness;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ImmutableAppointment;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;
import org.onosproject.trill.core.sim.SimSwitch;

/** Switch 2 of a triangle forwards for two shared LANs, and then its datapath ID becomes 9. */
class RenamingTest {
    private final Network net = new Network();
    private final SimSwitch renamed = net.sw(2);
    private final SimPort edge = net.edge(2);
    private final List<List<SimPort>> lans = List.of(net.lan(2, 1), net.lan(2, 3));

    @BeforeEach
    void form() {
        net.cable(1, 2);
        net.cable(2, 3);
        net.cable(3, 1);
        net.config.change(
                config ->
                        config.withAppointments(
                                Lists.transform(
                                        lans,
                                        lan ->
                                                ImmutableAppointment.of(
                                                        lan.get(0).id(),
                                                        VlanSet.of(1),
                                                        Optional.empty()))));
        net.converge();
        net.updates.afterUpdate =
                () ->
                        assertThat(lans)
                                .noneMatch(lan -> lan.get(0).open().intersects(lan.get(1).open()));
    }

    private void assertRejoined(int... numbers) {
        net.converge();
        assertThat(devices())
                .containsExactlyElementsOf(
                        IntStream.of(numbers).mapToObj(Network::device).collect(toImmutableList()));
        assertThat(net.views().status().trunks()).isEqualTo(3);
        assertThat(net.show.problems()).isEmpty();
        assertThat(edge.open()).containsExactly(1);
        assertThat(lans).allMatch(lan -> lan.get(0).open().union(lan.get(1).open()).contains(1));
    }

    private List<DeviceId> devices() {
        return Lists.transform(net.views().rbridges(), RBridgeView::device);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1000, 20_000, 60_000})
    void itRejoinsHoweverLongItWasAway(int away) {
        net.disconnect(renamed);
        net.run(away);
        net.rename(renamed, 9);

        assertRejoined(1, 3, 9);
        assertThat(net.store().keySet())
                .noneMatch(key -> key.contains(Network.device(2).toString()));
    }

    @Test
    void noOtherForwarderOpensWhileItHoldsItsOldRules() {
        renamed.frozen = true;
        net.rename(renamed, 9);
        net.run(120_000);
        assertThat(lans).allMatch(lan -> lan.get(1).open().isEmpty());

        renamed.frozen = false;
        assertRejoined(1, 3, 9);
    }

    @Test
    void itRejoinsIfNoControllerSawTheChange() {
        net.replaceLeader();
        net.rename(renamed, 9);
        net.connectAll();

        assertRejoined(1, 3, 9);
    }

    @Test
    void itRejoinsIfTheLeaderChangesMeanwhile() {
        renamed.frozen = true;
        net.rename(renamed, 9);
        net.run(100);
        net.replaceLeader();
        renamed.frozen = false;
        net.connectAll();

        assertRejoined(1, 3, 9);
    }

    @ParameterizedTest
    @CsvSource({"1, 2", "20000, 2", "1, 10", "20000, 10"})
    void itRejoinsAfterASecondChange(int between, int last) {
        net.rename(renamed, 9);
        net.run(between);
        net.rename(renamed, last);

        assertRejoined(IntStream.of(1, 3, last).sorted().toArray());
    }

    @Test
    void allSwitchesCanChangeAtOnce() {
        List.of(1, 2, 3).forEach(number -> net.rename(net.sw(number), number + 10));

        assertRejoined(11, 12, 13);
    }

    @Test
    void aConfiguredPortStaysShutUntilTheConfigurationHasItsNewName() {
        net.config.port(edge, port -> port.withLabels(Map.of(1, Label.fine(100, 1))));
        net.converge();
        String former = edge.toString();
        net.rename(renamed, 9);
        net.converge();
        net.rename(renamed, 10);
        net.converge();
        net.replaceLeader();
        net.connectAll();
        net.converge();
        assertThat(edge.open()).isEmpty();
        assertThat(net.show.problems()).containsExactly("switch-renamed");
        assertThat(net.views().status().problems().get(0).message()).contains(former);

        net.config.port(edge, port -> port.withLabels(Map.of(1, Label.fine(100, 1))));
        assertRejoined(1, 3, 10);
    }

    @Test
    void aCloneOfASwitchThatIsAliveIsAnotherSwitch() {
        SimPort original = net.edge(4);
        net.config.enable("5", List.of(original));
        net.converge();
        SimPort clone = cloneOf(original, 5);
        net.converge();
        assertThat(clone.open()).containsExactly(1);

        net.disconnect(net.sw(4));
        net.run(60_000);
        assertThat(net.show.problems()).contains("switch-lost").doesNotContain("switch-renamed");
    }

    @Test
    void aCloneElsewhereDoesNotReplaceALostSwitchThatStillForwards() {
        net.disconnect(renamed);
        SimSwitch clone = net.absent(9);
        for (SimPort port : List.copyOf(net.ports())) {
            if (port.owner() == renamed) {
                net.setMac(net.edge(9), port.mac());
            }
        }
        net.connect(clone);
        net.run(120_000);

        assertThat(devices()).contains(Network.device(2));
        assertThat(lans).allMatch(lan -> lan.get(1).open().isEmpty());
    }

    private SimPort cloneOf(SimPort original, int number) {
        SimSwitch clone = net.absent(number);
        SimPort port = net.edge(number);
        net.setMac(port, original.mac());
        net.connect(clone);
        return port;
    }
}
