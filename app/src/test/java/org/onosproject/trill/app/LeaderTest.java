package org.onosproject.trill.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.onlab.packet.VlanId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.intent.IntentState;
import org.onosproject.store.service.StorageException;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.BadField;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Tenants;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;
import org.onosproject.trill.app.sim.Simulation;

/** The leader, as the users of three nodes see it. */
class LeaderTest {
    private static final ConnectPoint PORT = FakeSwitch.PORT;
    private static final String CALLS = "trill-CallRequest";

    private final FakeCluster cluster = new FakeCluster();
    private final Simulation time = cluster.time;
    private final FakeNode leader = cluster.nodes.get(0);
    private final FakeNode master = cluster.nodes.get(1);
    private final FakeNode other = cluster.nodes.get(2);

    private void start() {
        cluster.elect(leader);
        cluster.connect(master);
        cluster.converge(other);
    }

    /** Whether the switch has a rule that lets frames of this VLAN in at the port. */
    private boolean isOpen(int vlan) {
        return cluster.device.rules.keySet().stream()
                .map(rule -> rule.selector().criteria())
                .anyMatch(
                        match ->
                                match.contains(Criteria.matchInPort(PORT.port()))
                                        && match.contains(
                                                Criteria.matchVlanId(VlanId.vlanId((short) vlan))));
    }

    private int entries(String log) {
        return cluster.storage.maps.get(log).size();
    }

    @Test
    void everyNodeGivesTheLeadersAnswers() throws Exception {
        other.addTenant("red", 10);
        start();
        StoredConfig withoutRed = Tenants.remove(other.trill.config(), "red");
        List<Function<TrillAdminService, Object>> calls =
                List.of(
                        trill -> trill.status().waitingFor(),
                        TrillService::rbridges,
                        TrillService::trees,
                        TrillService::conflicts,
                        TrillService::installations,
                        TrillService::events,
                        TrillAdminService::backup,
                        trill -> trill.lsps().size(),
                        trill -> trill.ports(Query.all()).total(),
                        trill -> trill.links(Query.all()),
                        trill -> trill.labels(Query.all()),
                        trill -> trill.stations(Query.all()),
                        trill -> trill.groups(Query.all()),
                        trill -> trill.wire(Query.all()),
                        trill -> trill.health(Set.of("red", "unknown")),
                        trill -> trill.adapterToken(PORT),
                        trill -> trill.preview(withoutRed),
                        trill ->
                                trill.trace(
                                        ImmutableTraceRequest.builder()
                                                .port(PORT)
                                                .vlan(10)
                                                .build()));

        ObjectMapper json = TrillJson.mapper();
        for (Function<TrillAdminService, Object> call : calls) {
            assertThat(json.writeValueAsString(call.apply(other.trill)))
                    .isEqualTo(json.writeValueAsString(call.apply(leader.trill)));
        }
        assertThat(other.trill.status().leader()).isEqualTo("onos-1");
        assertThat(other.trill.status().problems()).isEmpty();
        assertThat(other.trill.health(Set.of("red", "unknown"))).containsOnlyKeys("red");
    }

    @Test
    void aGateOpensOnlyAfterItsRecordIsStored() {
        start();
        List<Boolean> openWhileStoring = new ArrayList<>();
        leader.beforeStorageCall =
                call -> {
                    if (call.matches("records putIfAbsent \\d+") && openWhileStoring.isEmpty()) {
                        time.run(15_000);
                        openWhileStoring.add(isOpen(10));
                    }
                };
        other.addTenant("red", 10);
        time.runUntil(() -> isOpen(10));

        assertThat(openWhileStoring).containsExactly(false);
    }

    @Test
    void aLeaderThatHasBeenDeposedUnawaresOpensNoGate() {
        start();
        // It hears nothing of the new term before it tries to store the gate's record.
        leader.beforeStorageCall =
                call -> {
                    if (call.matches("records putIfAbsent \\d+")) {
                        leader.beforeStorageCall =
                                later -> {
                                    throw new StorageException.Timeout();
                                };
                        cluster.storage.open().claim();
                        leader.beforeElectionCall =
                                () -> {
                                    throw new StorageException.Timeout();
                                };
                    }
                };
        other.addTenant("red", 10);
        time.run(30_000);
        assertThat(isOpen(10)).isFalse();

        cluster.elect(other);
        cluster.converge(other);
        assertThat(isOpen(10)).isTrue();
    }

    @Test
    void aSuccessorWritesNoRuleAndKeepsTheTenantsInstalled() {
        other.addTenant("red", 10);
        start();
        int writes = cluster.device.writes;

        leader.threads.pause();
        cluster.elect(other);
        cluster.converge(master);

        assertThat(master.trill.status().leader()).isEqualTo("onos-3");
        assertThat(master.tenants.states()).containsEntry("red", IntentState.INSTALLED);
        assertThat(cluster.device.writes).isEqualTo(writes);
    }

    @Test
    void aWaitAsksOnceAndEndsOneSettleTimeAfterTheSwitchHasConfirmed() {
        start();
        other.messaging.sent.clear();
        long version = other.addTenant("red", 10);
        CompletableFuture<Confirmation> wait =
                other.trill.whenConfirmed(version, Duration.ofSeconds(60));

        time.runUntil(() -> isOpen(10));
        time.run(CampusConfig.defaults().settleTime().toMillis());
        assertThat(wait).isNotDone();
        time.run(10);

        assertThat(wait).isCompletedWithValueMatching(Confirmation::confirmed);
        assertThat(other.messaging.sent).containsOnlyOnce(CALLS);
    }

    @Test
    void aTenantIsAwaitedWithoutPolling() {
        other.addTenant("red", 10);
        cluster.elect(leader);
        time.run(100);
        CompletableFuture<Optional<TenantView>> wait =
                other.tenants.whenSettled("red", Duration.ofSeconds(90));
        time.run(4000);
        assertThat(other.messaging.sent).containsOnlyOnce(CALLS);
        time.run(30_000);
        assertThat(other.tenants.tenant("red").orElseThrow().reason()).contains("not an RBridge");

        cluster.connect(master);
        assertThat(time.await(wait).orElseThrow().state()).isEqualTo(IntentState.INSTALLED);
        assertThat(other.trill.rbridges())
                .extracting(RBridgeView::state)
                .containsExactly(RBridgeView.State.UP);
    }

    @Test
    void aWaitLastsThroughAChangeOfLeader() {
        start();
        leader.threads.pause();
        CompletableFuture<Confirmation> wait =
                master.trill.whenConfirmed(master.addTenant("red", 10), Duration.ofSeconds(60));
        time.run(15_000);
        cluster.elect(other);

        assertThat(time.await(wait).confirmed()).isTrue();
        assertThat(isOpen(10)).isTrue();
    }

    @Test
    void aWaitThatRunsOutSaysWhatIsAwaited() throws Exception {
        start();
        cluster.disconnect();
        time.run(2000);
        Confirmation answer = time.await(other.trill.whenConfirmed(0, Duration.ZERO));
        assertThat(answer.unconfirmed()).containsExactly(FakeSwitch.ID);
        assertThat(time.await(other.trill.whenConfirmed(9, Duration.ofSeconds(1))).waitingFor())
                .containsExactly("the leader has only version 0");

        leader.threads.pause();
        assertThat(time.await(other.trill.whenConfirmed(0, Duration.ZERO)).waitingFor())
                .containsExactly("the leader has not answered");

        other.addTenant("red", 10);
        CompletableFuture<Confirmation> atStop = other.trill.whenConfirmed(0, Duration.ofHours(1));
        CompletableFuture<Optional<TenantView>> tenant =
                other.tenants.whenSettled("red", Duration.ofHours(1));
        long stoppedAt = time.now();
        other.stop();
        assertThat(time.now()).isEqualTo(stoppedAt);
        assertThat(tenant).isCompletedExceptionally();
        assertThat(other.trill.whenConfirmed(0, Duration.ofHours(1))).isDone();
        assertThat(atStop).isCompletedWithValueMatching(stopped -> !stopped.confirmed());
    }

    @Test
    void aCallWaitsTenSecondsForALeader() {
        long asked = time.now();
        assertThatThrownBy(other.trill::status)
                .isInstanceOf(UnavailableException.class)
                .hasMessage("no node leads yet");
        assertThat(time.now() - asked).isBetween(10_000L, 10_500L);

        time.after(9000, () -> cluster.elect(leader));
        assertThat(other.trill.status().leader()).isEqualTo("onos-1");
    }

    @Test
    void aQueryIsRepeatedWhenItsAnswerIsLostButAChangeIsNot() {
        start();
        cluster.disconnect();
        time.run(2000);
        leader.messaging.losesAnswers = true;
        time.after(1000, () -> leader.messaging.losesAnswers = false);

        assertThatThrownBy(() -> other.trill.forgetSwitch(FakeSwitch.ID))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("did not answer");
        assertThat(other.trill.rbridges()).isEmpty();
    }

    @Test
    void aLeaderThatIsCutOffFromTheStorageGivesNoAnswer() {
        start();
        leader.beforeStorageCall =
                call -> {
                    throw new StorageException.Timeout();
                };

        assertThatThrownBy(other.trill::status)
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("storage did not answer");
    }

    @Test
    void aUsersMistakeReachesAnyNodeWithItsField() {
        start();
        TraceRequest unknown =
                ImmutableTraceRequest.builder()
                        .port(PORT)
                        .addDown(new ConnectPoint(FakeSwitch.ID, PortNumber.portNumber(9)))
                        .build();

        for (FakeNode node : List.of(leader, other)) {
            assertThatThrownBy(() -> node.trill.trace(unknown))
                    .isInstanceOfSatisfying(
                            InvalidConfigException.class,
                            e ->
                                    assertThat(e.fields())
                                            .extracting(BadField::path)
                                            .containsExactly("down"));
            assertThatThrownBy(() -> node.trill.forgetSwitch(FakeSwitch.ID))
                    .isInstanceOf(InvalidConfigException.class)
                    .hasMessageContaining("is connected");
            assertThatThrownBy(() -> node.trill.dismissTrunk(PORT))
                    .isInstanceOf(InvalidConfigException.class)
                    .hasMessageContaining("no trunk is down");
            assertThatThrownBy(
                            () ->
                                    node.trill.preview(
                                            ImmutableStoredConfig.builder()
                                                    .document("{\"tres\": 1}")
                                                    .build()))
                    .isInstanceOf(InvalidConfigException.class)
                    .hasMessageContaining("tres");
        }
    }

    @Test
    void damagedHintsStopNoLeader() {
        cluster.storage
                .open()
                .claimHints()
                .store(Map.of("station/vlan:1/02:00:00:00:00:01", Optional.of("{\"label\":")));
        cluster.storage.overwrite("hints", "bucket", new byte[] {1, 2, 3});
        start();

        cluster.storage.overwrite("hint-log", "2", new byte[0]);
        cluster.elect(other);
        cluster.converge(other);
        assertThat(other.trill.status().leader()).isEqualTo("onos-3");
    }

    @Test
    void aLeaderThatCannotStartSaysWhyAndAddsNoEntryWhenItTriesAgain() {
        cluster.storage.open().claim().append(Map.of("rbridge/of:1", Optional.of("{")));
        cluster.elect(leader);
        time.run(100);
        List<Integer> afterFirstTry = List.of(entries("records"), entries("hint-log"));

        time.run(60_000);
        assertThatThrownBy(other.trill::status)
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("rbridge/of:1");
        assertThat(List.of(entries("records"), entries("hint-log"))).isEqualTo(afterFirstTry);
    }

    @Test
    void anErrorStopsNeitherTheElectionNorTheLeader() {
        leader.beforeElectionCall =
                () -> {
                    throw new OutOfMemoryError("in the election");
                };
        time.run(3000);
        leader.beforeElectionCall = () -> {};
        leader.beforeStorageCall =
                call -> {
                    throw new StackOverflowError("in the claim");
                };
        cluster.electUnannounced(leader);
        time.run(3000);
        leader.beforeStorageCall = call -> {};

        assertThat(other.trill.status().leader()).isEqualTo("onos-1");
    }
}
