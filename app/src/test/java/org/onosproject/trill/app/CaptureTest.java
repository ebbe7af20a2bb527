package org.onosproject.trill.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.config.ImmutableMirrorSource;
import org.onosproject.trill.api.config.MirrorSource.Direction;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.CaptureRequest;
import org.onosproject.trill.api.view.CaptureView.State;
import org.onosproject.trill.api.view.CapturedFrame;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableCaptureRequest;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;

/** One node leads, another is the switch's master, and the third asks. */
class CaptureTest {
    private static final long CAPTURED = 0x7A1F_0000_0000L;
    private static final CaptureRequest REQUEST =
            ImmutableCaptureRequest.builder()
                    .source(ImmutableMirrorSource.of(Values.port("leaf1/eth1"), 10, Direction.IN))
                    .login("ops")
                    .count(1)
                    .millis(60_000)
                    .build();

    private final FakeCluster cluster = new FakeCluster();
    private final FakeNode master = cluster.nodes.get(1);
    private final FakeNode node = cluster.nodes.get(2);

    private void start(String more) {
        String names = "'rbridges': {'" + FakeSwitch.ID + "': {'name': 'leaf1'}}";
        node.trill.replaceConfig(
                ("{" + names + more + "}").replace('\'', '"'), OptionalLong.empty());
        cluster.elect(cluster.nodes.get(0));
        cluster.connect(master);
        cluster.converge(node);
    }

    private void await(long id, State state) {
        for (int i = 0; i < 200 && node.trill.capture(id).state() != state; i++) {
            cluster.time.run(100);
        }
        assertThat(node.trill.capture(id).state()).isEqualTo(state);
    }

    private boolean captures() {
        return cluster.device.rules.values().stream()
                .anyMatch(rule -> (rule.id().value() & 0xFFFF_FFFF_FFFFL) == CAPTURED);
    }

    @Test
    void theMastersCopiesReachTheCallerAndTheLogNamesTheLogin() {
        start("");
        long id = node.trill.startCapture(REQUEST).id();
        await(id, State.RUNNING);
        assertThat(captures()).isTrue();
        assertThatThrownBy(() -> master.trill.startCapture(REQUEST))
                .isInstanceOf(BusyException.class);
        byte[] frame = new byte[60];

        master.southbound.packetIn(FakeSwitch.PORT, frame, CAPTURED);

        await(id, State.DONE);
        assertThat(node.trill.capture(id).frames())
                .map(CapturedFrame::bytes)
                .containsExactly(frame);
        cluster.time.runUntil(() -> !captures());
        assertThat(node.trill.events())
                .filteredOn(event -> event.kind() == EventView.Kind.CAPTURE)
                .map(EventView::login)
                .containsExactly("ops");
    }

    @Test
    void aChangeOfLeaderRemovesTheRules() {
        start("");
        long id = node.trill.startCapture(REQUEST).id();
        await(id, State.RUNNING);

        cluster.elect(master);
        cluster.converge(node);

        assertThat(captures()).isFalse();
        assertThat(node.trill.capture(id).state()).isEqualTo(State.FAILED);
    }

    @Test
    void aSwitchWithoutAMeterForItFailsTheCapture() {
        start("");
        cluster.device.takesMeters = false;
        cluster.device.hasMeterFeatures = false;

        long id = node.trill.startCapture(REQUEST).id();

        await(id, State.FAILED);
        assertThat(captures()).isFalse();
    }

    @Test
    void aMirrorIsInTheSwitchOnceTheCampusHasConverged() {
        start(
                ", 'ports': {'leaf1/eth2': {'mode': 'disabled'}}"
                        + ", 'mirrors': {'m': {'port': 'leaf1/1', 'to': 'leaf1/eth2'}}");

        assertThat(node.trill.mirrors())
                .singleElement()
                .matches(mirror -> mirror.active() && "eth1".equals(mirror.portName()));
        assertThat(cluster.device.rules.values())
                .map(FlowRule::treatment)
                .anyMatch(
                        actions ->
                                actions.immediate()
                                        .equals(
                                                List.of(
                                                        Instructions.createOutput(
                                                                Values.port("of:1/2").port()))));
    }
}
