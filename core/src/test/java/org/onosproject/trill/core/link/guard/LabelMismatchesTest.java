package org.onosproject.trill.core.link.guard;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ImmutablePortConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.Segment;
import org.onosproject.trill.core.sim.SimPort;

class LabelMismatchesTest {
    private static final Label RED = Label.fine(100, 1);
    private static final Label BLUE = Label.fine(100, 2);
    private static final int HOLDING_TIME = 9000;

    private final Network net = new Network();
    private final List<SimPort> lan = net.lan(1, 2);
    private final SimPort listed = lan.get(0);
    private final SimPort second = lan.get(1);

    @BeforeEach
    void join() {
        net.cable(1, 2);
        net.converge();
    }

    private void assertSecondStaysShutThroughFailures() {
        assertThat(net.show.places()).containsExactly("label-mismatch " + second);
        net.updates.afterUpdate = () -> assertThat(second.open()).isEqualTo(VlanSet.NONE);

        listed.segment().passes = (from, to) -> false;
        net.run(3 * HOLDING_TIME);
        net.setCarrier(listed, false);
        net.setCarrier(second, false);
        net.run(1000);
        net.replaceLeader();
        net.connectAll();
        net.setCarrier(second, true);
        net.run(3 * HOLDING_TIME);

        assertThat(net.show.places()).containsExactly("label-mismatch " + second);
        assertThat(net.views().status().converged()).isTrue();
        net.updates.afterUpdate = () -> {};
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPortThatTheTenantDoesNotListNeverServesItsLan(boolean untagged) {
        if (untagged) {
            net.config.untaggedTenant(RED, 10, listed);
        } else {
            net.config.tenant(RED, 10, listed);
        }
        net.converge();
        assertThat(listed.open()).isEqualTo(VlanSet.of(10));
        assertThat(net.show.health(RED, 10, listed).level()).isEqualTo(TenantHealth.Level.HEALTHY);

        assertSecondStaysShutThroughFailures();

        net.receive(second, Frames.of(Frames.foreignHello().build()));
        assertThat(net.show.link(second).foreign()).as("it is still guarded").isEmpty();
        net.config.tenant(RED, 10, second);
        net.converge();
        assertThat(second.open()).isEqualTo(VlanSet.of(10));
    }

    @Test
    void aSecondTenantInTheSameVlanDoesNotGetTheLan() {
        net.config.tenant(RED, 10, listed);
        net.converge();
        net.config.tenant(BLUE, 10, second);
        net.converge();

        assertThat(net.show.health(BLUE, 10, second).reason()).contains("label-mismatch");
        assertThat(net.show.link(second).forwarders())
                .anyMatch(each -> each.state() == ForwarderView.State.CONFLICT);
        assertSecondStaysShutThroughFailures();
    }

    @Test
    void aTenantThatIsGivenTheOtherPortWhileTheFirstIsDownDoesNotGetTheLan() {
        net.config.untaggedTenant(RED, 10, listed);
        net.converge();
        net.setCarrier(listed, false);
        net.run(1000);

        net.config.untaggedTenant(BLUE, 20, second);
        net.run(2 * HOLDING_TIME);
        assertThat(second.open()).isEqualTo(VlanSet.NONE);

        net.setCarrier(listed, true);
        net.converge();
        assertThat(listed.open()).isEqualTo(VlanSet.of(10));
        assertThat(net.show.places()).containsExactly("label-mismatch " + second);
    }

    @Test
    void untaggedVlansAreComparedWhateverTheirIds() {
        net.config.untaggedTenant(RED, 10, listed, second);
        net.converge();
        net.config.port(second, old -> ImmutablePortConfig.builder().build());
        net.config.untaggedTenant(BLUE, 20, second);
        net.converge();

        assertSecondStaysShutThroughFailures();
    }

    @Test
    void oneTenantMayNumberItsLanDifferentlyOnEachPort() {
        net.config.untaggedTenant(RED, 10, listed);
        net.config.untaggedTenant(RED, 30, second);
        net.converge();

        assertThat(net.show.problems()).isEmpty();
        assertThat(listed.open().size() + second.open().size()).isEqualTo(1);
        assertThat(net.show.health(RED, 10, listed).level()).isEqualTo(TenantHealth.Level.HEALTHY);
        assertThat(net.show.health(RED, 30, second).level()).isEqualTo(TenantHealth.Level.HEALTHY);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void thePortWhoseLabelIsChangedYieldsEvenIfItWasTheForwarder(int changed) {
        net.config.enable("10", lan);
        lan.forEach(port -> net.config.port(port, old -> old.withLabels(Map.of(10, RED))));
        net.config.appoint(lan.get(changed), "10");
        net.converge();

        net.config.port(lan.get(changed), old -> old.withLabels(Map.of(10, BLUE)));
        net.converge();
        assertThat(net.show.places()).containsExactly("label-mismatch " + lan.get(changed));
        assertThat(lan.get(1 - changed).open()).isEqualTo(VlanSet.of(10));

        net.config.port(lan.get(1 - changed), old -> old.withLabels(Map.of(10, BLUE)));
        net.converge();
        assertThat(net.show.problems()).isEmpty();
        assertThat(lan.get(changed).open()).isEqualTo(VlanSet.of(10));
    }

    @Test
    void aWithdrawnTenantsLanStaysShutOnItsUnlistedPortUntilThatIsDismissed() {
        net.config.untaggedTenant(RED, 10, listed);
        net.converge();
        net.config.change(
                config ->
                        config.withVacated(Map.of(listed.id(), VlanSet.of(10)))
                                .withPorts(
                                        Map.of(
                                                listed.id(),
                                                ImmutablePortConfig.builder()
                                                        .mode(PortConfig.Mode.DISABLED)
                                                        .build())));
        net.run(3 * HOLDING_TIME);
        assertThat(lan).allMatch(port -> port.open().isEmpty());
        assertThat(net.show.port(listed).reason()).contains("a tenant has left");
        assertThat(net.campus().canDismiss(second.id())).isTrue();

        net.campus().dismissTrunk(second.id(), net.now());
        net.converge();

        assertThat(second.open()).isEqualTo(VlanSet.of(1));
        assertThat(net.store().keySet()).noneMatch(key -> key.startsWith("mismatch/"));
    }

    @Test
    void aWrongCableBetweenTwoTenantsShutsOneUntilItIsPulled() {
        Segment own = net.newLan();
        net.move(second, own);
        net.run(2 * HOLDING_TIME);
        net.config.untaggedTenant(RED, 10, listed);
        net.config.untaggedTenant(BLUE, 20, second);
        net.converge();

        net.move(second, listed.segment());
        net.run(HOLDING_TIME);
        assertThat(net.show.problems()).containsExactly("label-mismatch");
        assertThat(listed.open().size() + second.open().size()).isEqualTo(1);

        net.move(second, own);
        net.run(2 * HOLDING_TIME);
        assertThat(net.show.problems()).isEmpty();
        assertThat(lan).noneMatch(port -> port.open().isEmpty());
    }
}
