package org.onosproject.trill.app.agent;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreService;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.core.GroupId;
import org.onosproject.mastership.MastershipTerm;
import org.onosproject.mastership.MastershipTermService;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleOperation;
import org.onosproject.net.flow.FlowRuleOperations;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.net.group.DefaultGroup;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;
import org.onosproject.net.group.GroupService;
import org.onosproject.net.meter.MeterService;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.app.cluster.ImmutableSwitchUpdate;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.compat.FlowImport;
import org.onosproject.trill.app.compat.FlowResync;
import org.onosproject.trill.app.compat.FlowStoreAccess;
import org.onosproject.trill.app.sim.FakeFlowService;
import org.onosproject.trill.app.sim.FakeStorage;
import org.onosproject.trill.app.sim.Simulation;
import org.onosproject.trill.app.store.Stores;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutablePlanUpdate;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.openflow.OpenFlowPipeline;
import org.onosproject.trill.dataplane.reconcile.SwitchTarget;
import org.onosproject.trill.dataplane.spi.Pipeline;

/** A master between leaders of several terms, ONOS's list of rules, and a switch. */
class SwitchSessionTest {
    private static final ApplicationId APPLICATION = new DefaultApplicationId(7, "trill");
    private static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");
    private static final NodeId NODE = NodeId.nodeId("onos-1");
    private static final SwitchSettings SETTINGS =
            ImmutableSwitchSettings.builder()
                    .nickname(Nickname.of(1))
                    .profile(Profile.DRAFT)
                    .singleTag(false)
                    .ecn(true)
                    .flowId(false)
                    .snooping(true)
                    .build();
    private static final Ingress GATE =
            ImmutableIngress.of(
                    PortNumber.portNumber(1), 10, false, Label.vlan(10), Map.of(), true);

    private final Pipeline pipeline = new OpenFlowPipeline();
    private final List<FlowRule> gate =
            pipeline.translate(
                            GATE,
                            new SwitchTarget(
                                    APPLICATION, DEVICE, SETTINGS, policer -> Optional.empty()))
                    .flows();
    private final Stores stores = new FakeStorage().open();
    private final Map<FlowRule, FlowEntry> listed = new HashMap<>();
    private final Set<FlowRule> inSwitch = new HashSet<>();
    private final Map<GroupKey, Group> groups = new HashMap<>();
    private final List<SwitchStatus> reports = new ArrayList<>();
    private final Simulation time = new Simulation();
    private final TermFence fence = new TermFence(stores::currentTerm);
    private final FakeFlowService onos = new FakeFlowService(service(FlowRuleStore.class));
    private final FlowImport imports = new FlowImport(onos, () -> false);
    private boolean polling;
    private long timeInPolls;
    private MastershipTerm mastership = MastershipTerm.of(NODE, 1);
    private Runnable duringNextCall = () -> {};
    private SwitchSession session;

    @BeforeEach
    void connect() {
        stores.meters().write(DEVICE, Map.of());
        FlowStoreAccess flows =
                new FlowStoreAccess(
                        APPLICATION,
                        service(CoreService.class),
                        service(FlowRuleService.class),
                        service(FlowRuleStore.class),
                        imports);
        session =
                new SessionFactory(
                                time.newThreads(),
                                service(MastershipTermService.class),
                                flows,
                                service(GroupService.class),
                                service(MeterService.class),
                                stores.meters(),
                                fence,
                                counters -> {},
                                reports::add)
                        .open(
                                ImmutableSessionKey.of(DEVICE, mastership, Optional.empty()),
                                service(SwitchDriver.class),
                                session);
    }

    private <T> T service(Class<T> type) {
        return Reflection.newProxy(
                type,
                (proxy, method, arguments) -> {
                    switch (method.getName()) {
                        case "pipeline":
                            return pipeline;
                        case "connect":
                            return service(SwitchDriver.Connection.class);
                        case "ownTables":
                            return Optional.empty();
                        case "runsPipeline":
                            return true;
                        case "awaitedReload":
                            return Optional.empty();
                        case "isUnchangedSince":
                            return false;
                        case "isPolling":
                            return polling;
                        case "timeInPolls":
                            return timeInPolls;
                        case "verified":
                            return arguments[0];

                        case "getMastershipTerm":
                            return mastership;
                        case "getFlowEntries":
                            return List.copyOf(listed.values());
                        case "getFlowEntry":
                            return listed.get((FlowRule) arguments[0]);
                        case "addOrUpdateFlowRule":
                            duringNextCall.run();
                            listed.putIfAbsent((FlowRule) arguments[0], (FlowEntry) arguments[0]);
                            return null;
                        case "removeFlowRule":
                            listed.remove((FlowRule) arguments[0]);
                            return null;
                        case "addGroup":
                            GroupDescription group = (GroupDescription) arguments[0];
                            groups.put(
                                    group.appCookie(),
                                    new DefaultGroup(new GroupId(group.givenGroupId()), group));
                            return null;
                        case "getGroup":
                            return groups.get((GroupKey) arguments[1]);

                        case "apply":
                            duringNextCall.run();
                            apply((FlowRuleOperations) arguments[0]);
                            return null;
                        default:
                            return List.of();
                    }
                });
    }

    private void apply(FlowRuleOperations operations) {
        for (FlowRuleOperation operation : Iterables.concat(operations.stages())) {
            if (operation.type() == FlowRuleOperation.Type.ADD) {
                listed.put(operation.rule(), new DefaultFlowEntry(operation.rule()));
                inSwitch.add(operation.rule());
            } else if (listed.remove(operation.rule()) != null) {
                inSwitch.remove(operation.rule());
            }
        }
        operations.callback().onSuccess(operations);
    }

    /** As ONOS does: import or expire what the switch has, and put back what it lacks. */
    private void poll() {
        listed.values().removeIf(entry -> entry.state() == FlowEntryState.PENDING_REMOVE);
        inSwitch.addAll(listed.keySet());
        listed.values().stream().filter(entry -> !entry.isPermanent()).forEach(inSwitch::remove);
        inSwitch.stream().filter(rule -> !listed.containsKey(rule)).forEach(onos::found);
        tick();
    }

    private void tick() {
        session.tick();
        session.reportSoon();
        time.run(0);
    }

    private void depose() {
        mastership = MastershipTerm.of(NodeId.nodeId("onos-2"), 2);
    }

    private SwitchStatus report() {
        return Iterables.getLast(reports);
    }

    private void read() {
        tick();
        poll();
    }

    private void plan(long term, long revision, PlanEntry... entries) {
        session.applyUpdate(
                term,
                ImmutableSwitchUpdate.of(
                        report().session(),
                        -1,
                        ImmutablePlanUpdate.of(
                                DEVICE, revision, true, List.of(entries), List.of())));
        tick();
    }

    private void openGate(long term, long previous) {
        session.applyUpdate(
                term,
                ImmutableSwitchUpdate.of(
                        report().session(),
                        previous,
                        ImmutablePlanUpdate.of(
                                DEVICE, previous + 1, false, List.of(GATE), List.of())));
        tick();
    }

    private boolean isOpen() {
        return inSwitch.containsAll(gate);
    }

    @Test
    void onceALaterLeaderHasSpokenAnEarlierOneOpensNothing() {
        read();
        long old = stores.claim().term();
        plan(old, 1, SETTINGS);
        long next = stores.claim().term();
        plan(next, 1, SETTINGS);

        openGate(old, 1);
        plan(old, 3, SETTINGS, GATE);
        assertThat(isOpen()).isFalse();
        openGate(next, 1);
        assertThat(isOpen()).isTrue();
    }

    @Test
    void aNewMasterRefusesADeposedLeaderBeforeItHasHeardFromTheSuccessor() {
        long old = stores.claim().term();
        stores.claim();
        read();
        plan(old, 1, SETTINGS, GATE);

        assertThat(inSwitch).isEmpty();
    }

    @Test
    void anUpdateThatFollowsALostOneIsNeitherAppliedNorConfirmed() {
        read();
        long term = stores.claim().term();
        plan(term, 1, SETTINGS);
        openGate(term, 2);

        assertThat(isOpen()).isFalse();
        assertThat(report().confirmed()).isEqualTo(1);
    }

    @Test
    void aGateThatOnlyOnosListsDoesNotReturnToAnEmptySwitch() {
        gate.forEach(rule -> listed.put(rule, new DefaultFlowEntry(rule, FlowEntryState.ADDED)));
        read();

        assertThat(inSwitch).isEmpty();
        assertThat(report().restarted()).isTrue();
    }

    @Test
    void aGateThatOnlyTheSwitchHoldsIsFoundKeptThroughPollsAndThenShut() {
        inSwitch.addAll(gate);
        tick();
        // So ONOS does when a setting of its flow service changes.
        onos.importExtraneousRules = false;
        poll();
        assertThat(report().state()).isEqualTo(SwitchStatus.State.READING);

        read();
        poll();
        assertThat(isOpen()).isTrue();

        plan(stores.claim().term(), 1, SETTINGS);
        assertThat(isOpen()).isFalse();
        assertThat(report().confirmed()).isEqualTo(1);
    }

    @Test
    void aMasterThatIsDeposedWhileItWaitsLeavesTheFlowStoreOfItsSuccessorAlone() {
        gate.forEach(rule -> listed.put(rule, new DefaultFlowEntry(rule, FlowEntryState.ADDED)));
        duringNextCall = this::depose;
        tick();

        assertThat(listed.keySet()).containsAll(gate);
        assertThat(reports).isEmpty();
    }

    @Test
    void aMasterThatIsDeposedWhileItShutsAGateConfirmsNothing() {
        read();
        long term = stores.claim().term();
        plan(term, 1, SETTINGS);
        openGate(term, 1);
        duringNextCall = this::depose;
        session.applyUpdate(
                term,
                ImmutableSwitchUpdate.of(
                        report().session(),
                        2,
                        ImmutablePlanUpdate.of(DEVICE, 3, false, List.of(), List.of(GATE.key()))));
        tick();

        assertThat(report().confirmed()).isEqualTo(2);
    }

    @Test
    void aPollThatMayBeOlderThanThePredecessorsLastWriteIsNotBelieved() {
        read();
        plan(stores.claim().term(), 1, SETTINGS, GATE);
        session.end();
        connect();
        time.run(FlowResync.POLL_LAG - 1);
        read();
        poll();

        assertThat(report().state()).isEqualTo(SwitchStatus.State.READING);
        assertThat(listed).isEmpty();
        assertThat(isOpen()).isTrue();
    }

    @Test
    void aPollUnderWayDoesNotSendAgainARuleThatHasBeenReplaced() {
        read();
        long term = stores.claim().term();
        plan(term, 1, SETTINGS, GATE);
        List<FlowEntry> ofThePoll = List.copyOf(listed.values());
        plan(term, 2, SETTINGS, ImmutableIngress.copyOf(GATE).withLabel(Label.vlan(20)));

        assertThat(ofThePoll)
                .filteredOn(old -> listed.containsKey(old) && !old.exactMatch(listed.get(old)))
                .extracting(FlowEntry::state)
                .containsOnly(FlowEntryState.FAILED);
    }

    @Test
    void aPollThatWasUnderWayBeforeTheSessionIsNotBelieved() {
        polling = true;
        tick();
        gate.forEach(onos::found);
        tick();
        polling = false;
        read();
        assertThat(inSwitch).isEmpty();
        assertThat(report().restarted()).isTrue();
    }

    @Test
    void aSwitchIsNotCalledUnreadWhileOnosWorksOnItsPoll() {
        tick();
        time.run(60_000);
        assertThat(session.unreadFor()).isEqualTo(60_000);
        timeInPolls = 55_000;
        assertThat(session.unreadFor()).isZero();
    }
}
