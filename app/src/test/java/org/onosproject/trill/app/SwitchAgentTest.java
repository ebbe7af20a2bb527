package org.onosproject.trill.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;
import org.onosproject.trill.app.sim.Simulation;

/** The agent on a switch's master, between a leader on another node and ONOS's habits. */
class SwitchAgentTest {
    private final FakeCluster cluster = new FakeCluster();
    private final Simulation time = cluster.time;
    private final FakeSwitch device = cluster.device;
    private final FakeNode leader = cluster.nodes.get(0);
    private final FakeNode master = cluster.nodes.get(1);
    private final FakeNode standby = cluster.nodes.get(2);

    private void start() {
        cluster.elect(leader);
        cluster.connect(master);
        cluster.converge(leader);
    }

    private List<String> problems() {
        return Lists.transform(leader.trill.status().problems(), Problem::code);
    }

    private long meteredRules(int port) {
        return device.rules.values().stream()
                .filter(
                        rule ->
                                rule.treatment().metered() != null
                                        && rule.selector()
                                                .criteria()
                                                .contains(
                                                        Criteria.matchInPort(
                                                                PortNumber.portNumber(port))))
                .count();
    }

    private void assertPortThreeIsMetered() {
        cluster.converge(leader);
        assertThat(meteredRules(3)).isPositive().isEqualTo(meteredRules(1));
        assertThat(problems()).isEmpty();
    }

    @Test
    void aNewMasterAdoptsTheRules() {
        start();
        int writes = device.writes;

        master.threads.pause();
        cluster.connect(standby);
        cluster.converge(leader);

        assertThat(leader.trill.installations())
                .extracting(InstallationView::master)
                .containsExactly("onos-3");
        assertThat(device.writes).isEqualTo(writes);
    }

    @Test
    void aSilentMasterLosesItsSwitch() {
        start();
        master.threads.pause();
        time.run(6000);
        assertThat(problems()).containsExactly("switch-lost");

        master.threads.resume();
        cluster.converge(leader);
        assertThat(problems()).isEmpty();
    }

    @Test
    void aSessionThatFailsIsNamedUntilOneSucceeds() {
        start();
        master.southbound.beforeWrite =
                () -> {
                    throw new NoSuchMethodError("in the flow service");
                };
        cluster.addPort(3);

        for (int second = 0; second < 30; second++) {
            time.run(1000);
            assertThat(leader.trill.status().converged()).isFalse();
            assertThat(leader.trill.status().problems())
                    .filteredOn(problem -> problem.code().equals("session-failed"))
                    .singleElement()
                    .extracting(Problem::message)
                    .asString()
                    .contains("onos-2", "in the flow service");
        }
        master.southbound.beforeWrite = () -> {};
        assertPortThreeIsMetered();
    }

    @Test
    void aRuleThatIsRefusedForItsMeterIsNotConfirmed() {
        start();
        device.takesMeters = false;
        cluster.addPort(3);
        time.run(30_000);
        assertThat(leader.trill.status().converged()).isFalse();
        assertThat(problems()).containsExactly("rule-refused");

        master.southbound.pollsStopped = true;
        device.takesMeters = true;
        device.sendMeters();
        assertPortThreeIsMetered();
    }

    @Test
    void aPortIsMeteredAfterOnosHasErasedTheSwitchsMeterFeatures() {
        start();
        device.hasMeterFeatures = false;
        cluster.addPort(3);

        assertPortThreeIsMetered();
    }

    @Test
    void aNewSwitchIsReadAlthoughItsFirstPlanPausesThePolls() {
        master.southbound.pollsStopped = true;
        start();

        assertThat(problems()).isEmpty();
    }

    @Test
    void aMasterThatNeverPollsIsNamed() {
        start();
        standby.southbound.pollsStopped = true;
        cluster.connect(standby);
        time.run(17_000);

        assertThat(problems()).containsExactly("switch-unread");
    }
}
