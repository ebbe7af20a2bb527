package org.onosproject.trill.core.link.guard;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.core.packet.ImmutableHello;
import org.onosproject.trill.core.packet.ImmutableLsp;
import org.onosproject.trill.core.packet.Interest;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

class ForeignControlGuardTest {
    private static final Label RED = Label.fine(100, 1);
    private static final Label BLUE = Label.fine(100, 2);
    private static final int HOLDING_TIME = 9000;

    private final Network net = new Network();
    private final SimPort shared = net.edge(1);
    private final SimPort other = net.edge(2);

    @BeforeEach
    void serve() {
        net.cable(1, 2);
        net.config.tenant(RED, 10, shared, other);
        net.config.tenant(BLUE, 20, shared, other);
        net.converge();
    }

    private static ImmutableHello.Builder inRed() {
        return Frames.foreignHello()
                .outerVlan(10)
                .designatedVlan(10)
                .priority(127)
                .holdingTime(65_535);
    }

    private void assertBlueIsUntouched() {
        assertThat(shared.open().contains(20)).isTrue();
        assertThat(net.show.health(BLUE, 20, shared, other).level())
                .isEqualTo(TenantHealth.Level.HEALTHY);
        assertThat(net.views().status().converged()).isTrue();
    }

    @Test
    void aHelloThatWouldWinOrHasThePortsAddressIsOnlyReported() {
        net.receive(shared, Frames.of(inRed().build()));
        net.receive(shared, Frames.of(inRed().build(), shared.mac()));
        net.run(500);

        assertThat(shared.open()).isEqualTo(VlanSet.of(10, 20));
        assertThat(net.show.link(shared).foreign()).isEmpty();
        assertThat(net.show.places()).containsExactly("foreign-control " + shared + " VLAN 10");
        assertBlueIsUntouched();

        net.run(3 * HOLDING_TIME);
        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void aClaimShutsOnlyItsOwnVlanAndForABoundedTime() {
        net.receive(
                shared,
                Frames.tagged(
                        Frames.of(
                                inRed().outerVlan(20)
                                        .appointedForwarder(true)
                                        .appointedVlans(VlanSet.ALL)
                                        .build()),
                        10));
        net.run(3 * HOLDING_TIME - 500);

        assertThat(shared.open()).isEqualTo(VlanSet.of(20));
        assertThat(net.show.health(RED, 10, shared, other).level())
                .isEqualTo(TenantHealth.Level.DOWN);
        assertBlueIsUntouched();

        net.run(1000);
        assertThat(shared.open()).isEqualTo(VlanSet.of(10, 20));
    }

    @Test
    void aRealForwarderKeepsItsVlanShutOverAChangeOfLeader() {
        net.receive(shared, Frames.of(inRed().appointedForwarder(true).build()));
        net.run(100);
        net.updates.afterUpdate = () -> assertThat(shared.open()).isEqualTo(VlanSet.of(20));

        net.replaceLeader();
        net.connectAll();
        net.run(2 * HOLDING_TIME);

        assertThat(shared.open()).isEqualTo(VlanSet.of(20));
        assertThat(net.show.problems()).containsExactly("foreign-control");
    }

    private void announceEveryVlan() {
        net.receive(shared, Frames.of(inRed().priority(0).holdingTime(30).build()));
        Lsp lsp =
                ImmutableLsp.builder()
                        .systemId(Frames.FOREIGN_ID)
                        .sequence(1)
                        .lifetime(1200)
                        .addAllInterests(Interest.ranges(List.of(Label.vlan(100)), true, true))
                        .build();
        net.receive(shared, Frames.tagged(Frames.of(lsp), 10));
        net.run(1000);
    }

    @Test
    void anLspIsRefused() {
        announceEveryVlan();

        assertThat(other.open()).isEqualTo(VlanSet.of(10, 20));
        assertThat(net.show.counter(shared, "lsp_refused")).isEqualTo(1);
    }

    @Test
    void aTrustedPortFollowsTheDraftsUntilTrustIsWithdrawn() {
        net.config.port(shared, old -> old.withTrusted(true));
        announceEveryVlan();
        net.receive(shared, Frames.of(inRed().appointedVlans(VlanSet.ALL).build()));
        assertThat(net.show.problems()).contains("single-tag-conflict");
        assertThat(other.open()).isEqualTo(VlanSet.NONE);

        net.config.port(shared, old -> old.withTrusted(false));
        net.run(3 * HOLDING_TIME + 500);

        assertThat(List.of(shared, other)).allMatch(port -> port.open().equals(VlanSet.of(10, 20)));
    }

    @Test
    void aNewRootShutsOnlyTheUntaggedVlan() {
        net.config.untaggedTenant(RED, 10, shared);
        net.converge();
        for (SimPort port : List.of(shared, other)) {
            net.receive(port, Frames.bpdu(1));
            net.receive(port, Frames.bpdu(port == shared ? 2 : 3));
        }
        net.run(29_000);

        assertThat(shared.open()).isEqualTo(VlanSet.of(20));
        assertThat(other.open()).isEqualTo(VlanSet.of(10, 20));
        assertThat(net.show.places())
                .containsExactly(
                        "foreign-control " + shared + " VLAN 10", "foreign-control " + other);
        assertBlueIsUntouched();

        net.run(2000);
        assertThat(shared.open()).isEqualTo(VlanSet.of(10, 20));
    }

    @Test
    void oneVlansFloodDoesNotHideAnothersClaim() {
        for (int i = 0; i < 500; i++) {
            net.receive(shared, Frames.of(inRed().build()));
        }
        net.receive(shared, Frames.of(inRed().outerVlan(20).appointedForwarder(true).build()));
        net.run(100);

        assertThat(shared.open()).isEqualTo(VlanSet.of(10));
    }
}
