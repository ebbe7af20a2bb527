package org.onosproject.trill.app.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import io.grpc.Status;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.device.PortStatistics;
import org.onosproject.net.device.PortStatisticsDiscovery;
import org.onosproject.net.driver.Driver;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowRuleProgrammable;
import org.onosproject.net.group.GroupProgrammable;
import org.onosproject.net.packet.DefaultInboundPacket;
import org.onosproject.net.packet.DefaultOutboundPacket;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.net.packet.PacketProgrammable;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.sim.FakeP4Onos;
import org.onosproject.trill.app.sim.FakeP4Switch;
import org.onosproject.trill.app.sim.FakeStorage;
import org.onosproject.trill.app.sim.Simulation;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.ImmutableEgressPort;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableHop;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.ImmutableRoute;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.ImmutableTree;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;
import p4.v1.P4RuntimeOuterClass.CounterData;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.TableEntry;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;

/**
 * The sessions of P4 switches, with the real program and pipeline, against fake P4Runtime servers.
 */
class P4SessionTest {
    private static final String GATES = ".gates";
    private static final PortNumber PORT = PortNumber.portNumber(1);
    private static final Label LABEL = Label.vlan(10);
    private static final PlanEntry GATE = gate(10);
    private static final List<PlanEntry> SHUT =
            List.of(
                    ImmutableSwitchSettings.builder()
                            .nickname(Nickname.of(1))
                            .profile(Profile.DRAFT)
                            .singleTag(false)
                            .ecn(true)
                            .flowId(false)
                            .snooping(true)
                            .build(),
                    port(1),
                    route(2),
                    ImmutableFlood.of(
                            LABEL,
                            Optional.empty(),
                            ImmutableTree.of(1, Nickname.of(2)),
                            List.of(PortNumber.portNumber(2)),
                            List.of(),
                            true,
                            List.of(ImmutableEgressPort.of(PORT, 10, false))));
    private static final List<PlanEntry> OPEN = with(SHUT, GATE);

    private final FakeStorage storage = new FakeStorage();
    private final Simulation time = storage.time;
    private final FakeP4Switch s1 = new FakeP4Switch("s1");
    private final FakeP4Switch s2 = new FakeP4Switch("s2");
    private P4Master master = node("onos-1");

    private P4Master node(String name) {
        return new P4Master(name, 7, storage, s1, s2);
    }

    private static PlanEntry gate(int vlan) {
        return ImmutableIngress.of(PORT, vlan, false, LABEL, Map.of(), true);
    }

    private static PlanEntry port(long mac) {
        return ImmutablePortPlan.builder()
                .port(PORT)
                .mac(MacAddress.valueOf(mac))
                .outerVlan(0)
                .stations(true)
                .build();
    }

    private static PlanEntry route(int port) {
        Hop hop = ImmutableHop.of(PortNumber.portNumber(port), MacAddress.valueOf((long) port));
        return ImmutableRoute.of(Nickname.of(2), List.of(hop), List.of());
    }

    /** A later entry takes the place of one with the same key. */
    private static List<PlanEntry> with(List<PlanEntry> plan, PlanEntry... more) {
        return ImmutableList.<PlanEntry>builder().addAll(plan).add(more).build();
    }

    private static OutboundPacket frame(FakeP4Switch device) {
        return new DefaultOutboundPacket(
                device.id,
                DefaultTrafficTreatment.builder().setOutput(PORT).build(),
                ByteBuffer.allocate(64));
    }

    private static boolean isGroup(Entity entity) {
        return entity.hasPacketReplicationEngineEntry();
    }

    private static boolean isWrite(Object request) {
        return request instanceof WriteRequest && ((WriteRequest) request).getUpdatesCount() > 0;
    }

    private static void failing(FakeP4Switch device, Predicate<Object> which) {
        device.beforeRequest =
                request -> {
                    if (which.test(request)) {
                        throw Status.DEADLINE_EXCEEDED.asRuntimeException();
                    }
                };
    }

    @BeforeEach
    void fillTheFirstSwitch() {
        master.becomeMaster(s1, 1);
        master.install(s1, OPEN);
        assertThat(s1.entries(GATES)).isNotEmpty();
        s1.applied.clear();
    }

    @Test
    void aNewClusterKeepsTheProgramAndEveryEntryAndGroup() {
        master.stop();
        master = new P4Master("onos-1", 12, storage, s1);
        master.becomeMaster(s1, 2);
        master.install(s1, OPEN);
        // What the plan did not claim would have been removed by now.
        time.run(70_000);

        assertThat(s1.loads).isEqualTo(1);
        assertThat(s1.applied).isEmpty();
        assertThat(master.status(s1).restarted()).isFalse();
        assertThat(master.holdsPlan(s1)).isTrue();
    }

    @Test
    void onosCanNeitherPollNorWriteTheSwitchAndForgetsItsGroups() {
        Driver merged = master.onos.getDriver(FakeP4Onos.MERGED);

        assertThat(merged.hasBehaviour(FlowRuleProgrammable.class)).isFalse();
        assertThat(merged.hasBehaviour(GroupProgrammable.class)).isFalse();
        assertThat(master.onos.listed.is(FlowRuleProgrammable.class)).isFalse();
        assertThat(master.onos.groupsPurged).containsExactly(s1.id);
    }

    @Test
    void aPollOfThePortsReadsTheProgramsCountersOrGivesNothing() {
        PortStatisticsDiscovery poll = master.onos.behaviour(s1.id, PortStatisticsDiscovery.class);
        s1.count("received", 1, 3, 300);
        s1.count("sent", 1, 5, 500);
        s1.count("received", 200, 7, 700);
        s1.count("sent", 200, 9, 900);

        assertThat(poll.discoverPortStatistics())
                .extracting(
                        PortStatistics::portNumber,
                        PortStatistics::packetsReceived,
                        PortStatistics::bytesReceived,
                        PortStatistics::packetsSent,
                        PortStatistics::bytesSent)
                .containsExactly(tuple(PORT, 3L, 300L, 5L, 500L));
        failing(s1, request -> request instanceof ReadRequest);
        assertThat(poll.discoverPortStatistics()).isEmpty();
        failing(s1, request -> false);
        master.stop();
        assertThat(poll.discoverPortStatistics()).isEmpty();
    }

    @Test
    void framesInEitherDirectionCostNoReadOfTheStorage() {
        int before = master.onos.storageReads;
        for (int i = 0; i < 100; i++) {
            // This is what ONOS's stream asks for each packet-in.
            assertThat(master.onos.pipeconfs.getPipeconf(s1.id)).isPresent();
            master.onos.behaviour(s1.id, PacketProgrammable.class).emit(frame(s1));
        }

        assertThat(s1.framesSent).isEqualTo(100);
        assertThat(master.onos.storageReads).isEqualTo(before);
    }

    @Test
    void aSwitchWithoutOurPipeconfIsAskedForEachTimeAndSoAreAllOnceWeStop() {
        int before = master.onos.storageReads;
        DeviceId other = DeviceId.deviceId("device:other");
        assertThat(master.onos.pipeconfs.getPipeconf(other)).isEmpty();
        assertThat(master.onos.pipeconfs.getPipeconf(other)).isEmpty();
        master.stop();
        assertThat(master.onos.pipeconfs.getPipeconf(s1.id)).isEmpty();

        assertThat(master.onos.storageReads).isEqualTo(before + 3);
    }

    @Test
    void nothingIsConfirmedUntilTheGatesHaveBeenRead() {
        int gates = s1.entries(GATES).get(0).getTableId();
        failing(
                s1,
                request ->
                        request instanceof ReadRequest
                                && ((ReadRequest) request)
                                        .getEntitiesList().stream()
                                                .anyMatch(
                                                        each ->
                                                                each.getTableEntry().getTableId()
                                                                        == gates));
        master.reopen(s1);
        time.run(1000);
        master.send(s1, SHUT);
        time.run(10_000);

        assertThat(master.status(s1).state()).isEqualTo(SwitchStatus.State.READING);
        assertThat(master.status(s1).confirmed()).isEqualTo(-1);
        assertThat(master.problems(s1)).containsExactly("session-failed");

        failing(s1, request -> false);
        master.reopen(s1);
        master.install(s1, SHUT);
        assertThat(s1.entries(GATES)).isEmpty();
        assertThat(master.problems(s1)).isEmpty();
    }

    @Test
    void aSwitchThatDoesNotSayWhichProgramItRunsIsNotReloaded() {
        failing(s1, request -> request instanceof GetForwardingPipelineConfigRequest);

        assertThat(master.watchdogFindsReady(s1)).isFalse();
        time.runUntil(() -> master.problems(s1).contains("session-failed"));
        assertThat(s1.loads).isEqualTo(1);
    }

    @Test
    void aFailedReadOfTheGroupsEndsTheSession() {
        failing(
                s1,
                request ->
                        request instanceof ReadRequest
                                && isGroup(((ReadRequest) request).getEntities(0)));

        time.runUntil(() -> master.problems(s1).contains("session-failed"));
        assertThat(master.status(s1).confirmed()).isEqualTo(-1);
    }

    @Test
    void aShutThatIsNotAnsweredIsNotConfirmed() {
        failing(s1, P4SessionTest::isWrite);
        master.send(s1, SHUT);

        time.runUntil(() -> master.problems(s1).contains("session-failed"));
        assertThat(master.status(s1).confirmed()).isEqualTo(-1);
    }

    @Test
    void aDeposedMasterOpensNoGateAlthoughItHasNotHeardOfItsSuccessor() {
        master.threads.pause();
        P4Master next = node("onos-2");
        next.becomeMaster(s1, 2);
        next.install(s1, SHUT);
        master.send(s1, with(OPEN, gate(11)));
        master.threads.resume();
        time.runUntil(() -> master.problems(s1).contains("session-failed"));
        master.reopen(s1);
        time.run(5000);

        assertThat(s1.applied).extracting(Update::getType).containsOnly(Update.Type.DELETE);
        assertThat(master.status(s1).state()).isEqualTo(SwitchStatus.State.READING);
        assertThat(next.holdsPlan(s1)).isTrue();
    }

    @Test
    void aNewMasterReadsOnlyWhenTheSwitchHasCeasedToObeyTheOldOne() {
        s1.arbitrates = false;
        P4Master next = node("onos-2");
        next.becomeMaster(s1, 2);
        master.install(s1, with(OPEN, gate(11)));
        time.run(20_000);
        assertThat(next.status(s1).state()).isEqualTo(SwitchStatus.State.READING);
        assertThat(next.problems(s1)).containsExactly("switch-unread");

        s1.arbitrates = true;
        s1.arbitrate(40);
        next.install(s1, SHUT);
        assertThat(s1.entries(GATES)).isEmpty();
    }

    @Test
    void aNewSessionReadsOnlyWhenTheLastOnesWriteHasBeenAnswered() {
        s1.beforeRequest =
                request -> {
                    if (isWrite(request)) {
                        s1.beforeRequest = later -> {};
                        master.reopen(s1);
                        time.run(5000);
                        assertThat(master.status(s1).state()).isEqualTo(SwitchStatus.State.READING);
                    }
                };
        master.send(s1, with(OPEN, gate(11)));
        time.runUntil(() -> !s1.applied.isEmpty());
        master.install(s1, SHUT);

        assertThat(s1.entries(GATES)).isEmpty();
    }

    @Test
    void lostGroupsSessionsAndEntriesComeBack() {
        Map<Entity, Entity> before = Map.copyOf(s1.entities);
        assertThat(before.keySet())
                .anyMatch(key -> key.getPacketReplicationEngineEntry().hasMulticastGroupEntry())
                .anyMatch(key -> key.getPacketReplicationEngineEntry().hasCloneSessionEntry());

        s1.entities.keySet().removeIf(P4SessionTest::isGroup);
        time.runUntil(() -> s1.entities.equals(before));
        s1.entities.keySet().removeIf(key -> !isGroup(key));
        time.runUntil(() -> s1.entities.equals(before));
    }

    @Test
    void aGroupWithOtherReplicasIsModified() {
        Map<Entity, Entity> before = Map.copyOf(s1.entities);
        s1.entities.replaceAll(
                (key, entity) -> {
                    Entity.Builder altered = entity.toBuilder();
                    if (key.getPacketReplicationEngineEntry().hasMulticastGroupEntry()) {
                        altered.getPacketReplicationEngineEntryBuilder()
                                .getMulticastGroupEntryBuilder()
                                .removeReplicas(0);
                    }
                    return altered.build();
                });

        time.runUntil(() -> s1.entities.equals(before));
        assertThat(s1.applied).extracting(Update::getType).containsOnly(Update.Type.MODIFY);
    }

    @Test
    void aGroupThatAnEarlierMasterLeftHalfErasedIsErased() {
        Map<Entity, Entity> before = Map.copyOf(s1.entities);
        s1.entities.replaceAll((key, entity) -> isGroup(key) ? key : entity);
        before.keySet().stream().filter(P4SessionTest::isGroup).forEach(s1.hidden::add);

        time.runUntil(() -> s1.entities.equals(before));
        assertThat(s1.hidden).isEmpty();
    }

    @Test
    void aNewMasterSendsALostGroupAlthoughNoEntryChanges() {
        Map<Entity, Entity> before = Map.copyOf(s1.entities);
        master.stop();
        s1.entities.keySet().removeIf(P4SessionTest::isGroup);
        master = node("onos-2");
        master.becomeMaster(s1, 2);
        master.install(s1, OPEN);

        assertThat(s1.entities).isEqualTo(before);
    }

    @Test
    void aLostGroupThatTheSwitchRefusesIsReportedAndHoldsUpNoOther() {
        Map<Entity, Entity> before = Map.copyOf(s1.entities);
        s1.refuses =
                update ->
                        update.getEntity()
                                .getPacketReplicationEngineEntry()
                                .hasMulticastGroupEntry();
        s1.entities.keySet().removeIf(P4SessionTest::isGroup);
        time.run(10_000);

        assertThat(master.problems(s1)).containsExactly("group-refused");
        assertThat(master.holdsPlan(s1)).isFalse();
        assertThat(Maps.difference(before, s1.entities).entriesOnlyOnLeft().keySet())
                .allMatch(key -> key.getPacketReplicationEngineEntry().hasMulticastGroupEntry());

        s1.refuses = update -> false;
        time.runUntil(() -> master.holdsPlan(s1));
        assertThat(s1.entities).isEqualTo(before);
        assertThat(master.problems(s1)).isEmpty();
    }

    @Test
    void aGateThatAnotherHasWrittenIsRemoved() {
        List<TableEntry> gates = s1.entries(GATES);
        master.install(s1, SHUT);
        time.run(5000);
        gates.forEach(gate -> s1.put(gate.toBuilder().clearMetadata().build()));

        time.runUntil(() -> s1.entries(GATES).isEmpty());
    }

    @Test
    void aChangedRouteOrPortIsModifiedInPlace() {
        master.install(s1, with(OPEN, route(3)));
        assertThat(s1.applied).extracting(Update::getType).containsOnly(Update.Type.MODIFY);

        s1.applied.clear();
        master.install(s1, with(OPEN, route(3), port(9)));
        assertThat(s1.applied).extracting(Update::getType).containsOnly(Update.Type.MODIFY);
    }

    @Test
    void refusedEntriesAreReportedAndCostTheOthersNothing() {
        int gates = s1.entries(GATES).get(0).getTableId();
        int open = s1.entries(GATES).size();
        s1.refuses = update -> update.getEntity().getTableEntry().getTableId() == gates;
        master.send(
                s1,
                with(
                        OPEN,
                        IntStream.range(100, 300)
                                .mapToObj(P4SessionTest::gate)
                                .toArray(PlanEntry[]::new)));
        time.run(5000);
        assertThat(master.problems(s1)).containsExactly("rule-refused");

        s1.refuses = update -> false;
        time.runUntil(() -> master.holdsPlan(s1));
        assertThat(s1.entries(GATES)).hasSize(201 * open);
    }

    @Test
    void aLimitSetsTheMeterOfItsEntry() {
        StormControl limit = ImmutableStormControl.builder().broadcast(777).build();
        master.install(
                s1, with(OPEN, ImmutableIngress.copyOf((Ingress) GATE).withStormControl(limit)));

        assertThat(s1.entries(""))
                .extracting(TableEntry::getMeterConfig)
                .filteredOn(meter -> meter.getCir() == 777)
                .isNotEmpty()
                .allMatch(
                        meter ->
                                meter.getPir() == 777
                                        && meter.getCburst() > 0
                                        && meter.getPburst() == meter.getCburst());
    }

    @Test
    void thePortsAreThoseOfTheConfigurationWhateverOnosListsOrMisses() {
        master.onos.configurePort("eth1", true);
        master.reopen(s1);
        master.install(s1, OPEN);
        assertThat(master.status(s1).ports()).containsOnlyKeys(PORT);
        assertThat(master.status(s1).portNames()).containsEntry(PORT, "eth1");

        master.onos.configurePort("eth2", false);
        time.runUntil(() -> master.status(s1).ports().isEmpty());
        assertThat(master.status(s1).portNames()).containsEntry(PORT, "eth2");
    }

    @Test
    void aPortThatIsDisabledForAMomentIsReportedDown() {
        master.onos.configurePort("eth1", true);
        time.runUntil(() -> master.status(s1).ports().containsKey(PORT));
        master.reported.clear();
        for (boolean enabled : List.of(false, true)) {
            master.onos.configurePort("eth1", enabled);
            master.onos.announcePorts(s1.id);
        }
        time.run(100);

        assertThat(master.reported)
                .extracting(status -> status.ports().size())
                .containsSubsequence(0, 1);
    }

    @Test
    void whatAGateCountsIsReportedUntilItShuts() {
        TableEntry gate = s1.entries(GATES).get(0);
        LongConsumer count =
                frames ->
                        s1.put(
                                gate.toBuilder()
                                        .setCounterData(
                                                CounterData.newBuilder().setPacketCount(frames))
                                        .build());
        LongPredicate reported =
                frames ->
                        master.counters.stream()
                                .flatMap(report -> report.readings().stream())
                                .anyMatch(reading -> reading.frames() == frames);

        count.accept(5);
        time.runUntil(() -> reported.test(5));
        count.accept(8);
        master.install(s1, SHUT);
        time.runUntil(() -> reported.test(8));
    }

    /**
     * Both switches run an earlier program, each under its own master. Gives that of the second.
     */
    private P4Master upgrade() {
        master.becomeMaster(s2, 1);
        master.install(s2, OPEN);
        master.stop();
        s1.runAnotherProgram();
        s2.runAnotherProgram();
        master = node("onos-1");
        P4Master other = node("onos-2");
        master.becomeMaster(s1, 2);
        time.runUntil(() -> s1.loads == 2);
        other.becomeMaster(s2, 2);
        return other;
    }

    @Test
    void aChangedProgramIsReloadedAndRefilledOneSwitchAtATime() {
        Map<Entity, Entity> filled = Map.copyOf(s1.entities);
        P4Master other = upgrade();
        time.run(60_000);
        assertThat(master.status(s1).restarted()).as("its ports must listen again").isFalse();
        assertThat(s2.loads).as("while the first is empty").isEqualTo(1);
        assertThat(other.problems(s2)).containsExactly("program-outdated");
        assertThat(other.session(s2.id).unreadFor())
                .as("what makes a master give up")
                .isLessThan(2000);

        master.install(s1, OPEN);
        assertThat(s1.entities).isEqualTo(filled);
        assertThat(s1.hidden).as("groups that send each copy twice").isEmpty();
        other.install(s2, OPEN);
        assertThat(List.of(s1.loads, s2.loads)).containsOnly(2);
        assertThat(s2.entries(GATES)).isNotEmpty();
        assertThat(other.problems(s2)).isEmpty();
    }

    @Test
    void aSwitchThatANewSessionFindsEmptyKeepsTheTurnWhileItsPortsListen() {
        upgrade();
        master.reopen(s1);
        time.runUntil(() -> master.status(s1).restarted());
        master.install(s1, OPEN);
        time.run(P4Master.HOLDING_TIME);

        assertThat(s2.loads).isEqualTo(1);
        time.runUntil(() -> s2.loads == 2);
    }

    @Test
    void aSwitchThatComesBackEmptyWithAnotherProgramHasRestarted() {
        s1.runAnotherProgram();
        s1.entities.clear();
        master.reopen(s1);
        time.runUntil(() -> master.status(s1).state() == SwitchStatus.State.READY);

        assertThat(s1.loads).isEqualTo(2);
        assertThat(master.status(s1).restarted()).isTrue();
    }

    @Test
    void noFrameIsExchangedWithAnotherProgram() {
        P4Master other = upgrade();
        time.run(1000);
        InboundPacket punt =
                new DefaultInboundPacket(
                        new ConnectPoint(s2.id, PORT),
                        null,
                        ByteBuffer.allocate(64),
                        Optional.of(1L));
        other.onos.behaviour(s2.id, PacketProgrammable.class).emit(frame(s2));
        assertThat(s2.framesSent).isZero();
        assertThat(other.session(s2.id).receive(punt)).isEmpty();

        master.install(s1, OPEN);
        other.install(s2, OPEN);
        other.onos.behaviour(s2.id, PacketProgrammable.class).emit(frame(s2));
        assertThat(s2.framesSent).isEqualTo(1);
        assertThat(other.session(s2.id).receive(punt)).isPresent();
    }

    @Test
    void theTurnPassesToANewMasterOfTheSwitchAndEndsIfTheSwitchHasGone() {
        upgrade();
        master.stop();
        master = node("onos-3");
        master.becomeMaster(s1, 3);
        time.run(60_000);
        assertThat(s2.loads).isEqualTo(1);

        master.stop();
        time.runUntil(() -> s2.loads == 2);
        assertThat(s1.loads).isEqualTo(2);
    }
}
