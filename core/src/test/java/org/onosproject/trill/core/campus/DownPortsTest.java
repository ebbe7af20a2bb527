package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.MoreCollectors.onlyElement;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.LinkMemberView;
import org.onosproject.trill.api.view.LinkMemberView.State;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** A triangle, with a LAN on switches 1 and 2, and an edge port on switch 3. */
class DownPortsTest {
    private final Network net = new Network();
    private final List<SimPort> trunk = net.cable(1, 2);
    private final List<SimPort> lan = net.lan(1, 2);
    private final SimPort edge = net.edge(3);
    private final SimPort forwarder = lan.get(0);
    private final SimPort standby = lan.get(1);

    @BeforeEach
    void form() {
        net.cable(2, 3);
        net.cable(3, 1);
        net.config.appoint(forwarder, "1");
        net.converge();
    }

    private List<LinkView> linksAt(SimPort port) {
        Query query = ImmutableQuery.builder().port(port.id()).includeDown(true).build();
        return net.views().links(query).items();
    }

    private LinkView linkAt(SimPort port) {
        return linksAt(port).stream().collect(onlyElement());
    }

    private void assertLan(State first, State second) {
        LinkView link = linkAt(forwarder);
        assertThat(link).isEqualTo(linkAt(standby));
        assertThat(link.id()).isEqualTo(forwarder.toString());
        assertThat(link.kind()).isEqualTo(LinkView.Kind.LAN);
        assertThat(link.ports()).containsExactly(forwarder.id(), standby.id());
        assertThat(link.members()).map(LinkMemberView::state).containsExactly(first, second);
        assertThat(link.down()).isEqualTo(first == State.DOWN && second == State.DOWN);
    }

    private void setCarrier(SimPort port, boolean up) {
        net.setCarrier(port, up);
        net.converge();
    }

    private void replaceLeader() {
        net.replaceLeader();
        net.connectAll();
        net.converge();
    }

    private List<String> reasons() {
        return linkAt(standby).members().stream()
                .map(LinkMemberView::reason)
                .collect(toImmutableList());
    }

    @Test
    void eachPortOfALanSaysWhyItForwardsOrStandsBy() {
        assertLan(State.FORWARDING, State.STANDBY);
        assertThat(reasons())
                .containsExactly(
                        "the configuration appoints it",
                        "a VLAN has only one forwarder: " + forwarder + " is appointed for VLAN 1");

        net.config.rbridge(1, rbridge -> rbridge.withDrained(true));
        net.converge();
        assertLan(State.STANDBY, State.FORWARDING);
        assertThat(reasons().get(0)).startsWith("its switch is drained");
        assertThat(reasons().get(1)).contains("DRB");
    }

    @Test
    void aLanKeepsItsPulledPortsUnderEveryLeader() {
        setCarrier(forwarder, false);
        net.run(120_000);
        assertLan(State.DOWN, State.FORWARDING);
        replaceLeader();
        assertLan(State.DOWN, State.FORWARDING);
        assertThat(net.show.link(standby).ports()).containsExactly(standby.id());

        setCarrier(standby, false);
        replaceLeader();
        assertLan(State.DOWN, State.DOWN);
        setCarrier(forwarder, true);
        assertLan(State.FORWARDING, State.DOWN);
        setCarrier(standby, true);
        assertLan(State.FORWARDING, State.STANDBY);
    }

    @Test
    void aLanKeepsThePortOfASwitchThatHasDied() {
        net.kill(net.sw(1));
        net.run(120_000);

        assertLan(State.DOWN, State.FORWARDING);
    }

    @Test
    void aPortThatReturnsOnAnotherLanLeavesItsFormerOne() {
        setCarrier(forwarder, false);
        net.move(forwarder, net.newLan());
        setCarrier(forwarder, true);
        setCarrier(forwarder, false);

        assertThat(linkAt(forwarder).ports()).containsExactly(forwarder.id());
        assertThat(linkAt(standby).kind()).isEqualTo(LinkView.Kind.EDGE);
    }

    @Test
    void aPulledEdgePortIsListedOnRequestUntilItIsDismissed() {
        assertThat(net.campus().canDismiss(edge.id())).isFalse();
        setCarrier(edge, false);
        replaceLeader();
        assertThat(linkAt(edge).kind()).isEqualTo(LinkView.Kind.EDGE);
        assertThat(linkAt(edge).down()).isTrue();
        assertThat(net.views().links(Query.all()).items()).noneMatch(LinkView::down);

        assertThat(net.campus().canDismiss(edge.id())).isTrue();
        net.campus().dismissTrunk(edge.id(), net.now());
        net.converge();
        replaceLeader();
        assertThat(linksAt(edge)).isEmpty();
    }

    @Test
    void aDeletedPortLeavesItsLan() {
        net.delete(forwarder);
        net.converge();

        assertThat(linksAt(forwarder)).isEmpty();
        assertThat(linkAt(standby).kind()).isEqualTo(LinkView.Kind.EDGE);
    }

    @Test
    void aPulledTrunkIsListedOnlyAsATrunk() {
        trunk.forEach(end -> net.setCarrier(end, false));
        net.converge();

        LinkView link = linkAt(trunk.get(0));
        assertThat(link.kind()).isEqualTo(LinkView.Kind.TRUNK);
        assertThat(link.members()).map(LinkMemberView::state).containsOnly(State.DOWN);
    }
}
