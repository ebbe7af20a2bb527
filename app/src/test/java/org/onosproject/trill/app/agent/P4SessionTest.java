package org.onosproject.trill.app.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.onosproject.net.DeviceId;
import org.onosproject.net.device.PortStatistics;
import org.onosproject.net.device.PortStatisticsDiscovery;
import org.onosproject.net.driver.Driver;
import org.onosproject.net.flow.FlowRuleProgrammable;
import org.onosproject.net.group.GroupProgrammable;
import org.onosproject.net.packet.PacketProgrammable;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.sim.FakeP4Onos;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;
import p4.v1.P4RuntimeOuterClass.CounterData;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.TableEntry;
import p4.v1.P4RuntimeOuterClass.Update;

/**
 * The sessions of P4 switches, with the real program and pipeline, against fake P4Runtime servers.
 */
class P4SessionTest extends P4Fixture {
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
        failing(s1, P4Fixture::isWrite);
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

        s1.entities.keySet().removeIf(P4Fixture::isGroup);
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
        before.keySet().stream().filter(P4Fixture::isGroup).forEach(s1.hidden::add);

        time.runUntil(() -> s1.entities.equals(before));
        assertThat(s1.hidden).isEmpty();
    }

    @Test
    void aNewMasterSendsALostGroupAlthoughNoEntryChanges() {
        Map<Entity, Entity> before = Map.copyOf(s1.entities);
        master.stop();
        s1.entities.keySet().removeIf(P4Fixture::isGroup);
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
        s1.entities.keySet().removeIf(P4Fixture::isGroup);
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
                                .mapToObj(P4Fixture::gate)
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
}
