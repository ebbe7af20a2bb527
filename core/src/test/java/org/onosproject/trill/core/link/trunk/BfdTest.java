package org.onosproject.trill.core.link.trunk;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.core.campus.Campus;
import org.onosproject.trill.core.sim.FloodWalk;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** A triangle, of which the trunk between switch 1, the tree's root, and switch 2 may have BFD. */
class BfdTest {
    private final Network net = new Network();
    private final List<SimPort> cable = net.cable(1, 2);
    private final SimPort near = cable.get(0);
    private final SimPort far = cable.get(1);
    private final SimPort spare = net.cable(2, 3).get(0);
    private final SimPort sender = net.edge(1);
    private final SimPort receiver = net.edge(2);

    @BeforeEach
    void form() {
        net.cable(3, 1);
        net.config.rbridge(1, rbridge -> rbridge.withTreeRootPriority(65_535));
        net.converge();
    }

    private void report(SimPort port, boolean bfd, boolean live) {
        Set<PortNumber> it = Set.of(port.id().port());
        net.campus()
                .portLiveness(
                        port.id().deviceId(), bfd ? it : Set.of(), live ? Set.of() : it, net.now());
    }

    private String problem(String code) {
        return net.views().status().problems().stream()
                .filter(each -> each.code().equals(code))
                .map(Problem::message)
                .findFirst()
                .orElseThrow();
    }

    private void assertInUse(String... watchers) {
        net.converge();
        assertThat(net.show.link(near).carriesTrill()).isTrue();
        assertThat(net.show.link(near).watchedBy()).containsExactly(watchers);
        assertThat(net.show.problems()).isEmpty();
    }

    @Test
    void aFailureMovesTheTreeBeforeAnyProbeIsMissedAndIsNamed() {
        cable.forEach(end -> report(end, true, true));
        assertInUse("bfd", "probes");
        near.segment().passes = (from, to) -> false;
        assertThat(FloodWalk.from(net, sender, 1)).isEmpty();

        report(far, true, false);
        net.run(2 * Campus.TICK);
        assertThat(FloodWalk.from(net, sender, 1)).containsExactly(receiver);
        assertThat(net.events)
                .filteredOn(event -> event.kind() == EventView.Kind.TRUNK)
                .map(EventView::message)
                .filteredOn(message -> message.endsWith("BFD is down at " + far))
                .hasSize(2);

        report(near, true, false);
        net.run(60_000);
        assertThat(problem("trunk-down")).contains("BFD is down at " + near + " and " + far);
        assertThat(net.show.link(near).watchedBy()).containsExactly("bfd", "probes");

        near.segment().passes = (from, to) -> true;
        cable.forEach(end -> report(end, true, true));
        net.run(10_000);
        assertInUse("bfd", "probes");
    }

    @Test
    void probesStillFindWhatBfdMisses() {
        cable.forEach(end -> report(end, true, true));
        near.segment().passes = (from, to) -> false;
        net.run(2000);
        assertThat(problem("trunk-down")).contains("answers no echo");
    }

    @Test
    void bfdAtOneEndKeepsASoundTrunkOutUnderEveryLeader() {
        report(near, true, false);
        net.run(60_000);
        assertThat(problem("trunk-down")).contains("BFD is on at " + near + " and off at " + far);
        assertThat(FloodWalk.from(net, sender, 1)).containsExactly(receiver);

        net.replaceLeader();
        net.connectAll();
        report(near, true, false);
        net.run(10_000);
        assertThat(problem("trunk-down")).contains("BFD is on at " + near + " and off at " + far);

        report(near, false, true);
        assertInUse("probes");
    }

    @Test
    void aCableThatNeverWasATrunkIsReportedToo() {
        List<SimPort> added = net.cable(1, 2);
        report(added.get(0), true, false);
        net.run(20_000);
        assertThat(problem("trunk-blocked")).contains("BFD is on at " + added.get(0));
        assertThat(net.show.port(added.get(1)).forwarding().isEmpty()).isTrue();
    }

    @Test
    void theLastTrunkOfASwitchGoesTooAndThePartitionIsReported() {
        net.setCarrier(spare, false);
        report(near, false, false);
        net.run(5000);
        assertThat(net.show.problems()).contains("campus-partitioned");
        assertThat(problem("trunk-down")).contains("LIVE bit is clear at " + near);
    }

    @Test
    void aPortThatServesStationsGoesOnWithoutBeingLive() {
        report(receiver, true, false);
        assertInUse("probes");
        assertThat(FloodWalk.from(net, sender, 1)).containsExactly(receiver);
        assertThat(net.show.link(receiver).watchedBy()).isEmpty();
    }

    @Test
    void theOtherEndsOfATrunkAcrossALanGoOn() {
        List<SimPort> lan = net.lan(1, 2, 3);
        for (SimPort end : lan) {
            end.adapter = true;
            net.config.port(end, port -> port.withMode(PortConfig.Mode.TRUNK));
        }
        net.run(20_000);
        report(lan.get(0), true, false);
        net.run(2000);
        assertThat(problem("trunk-down")).contains("at " + lan.get(0) + " is down: BFD is down");
        assertThat(net.show.link(lan.get(1)).carriesTrill()).isTrue();
    }
}
