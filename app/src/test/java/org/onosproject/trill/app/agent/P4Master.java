package org.onosproject.trill.app.agent;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreService;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.mastership.MastershipTerm;
import org.onosproject.mastership.MastershipTermService;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.behaviour.PiPipelineProgrammable;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.net.group.GroupService;
import org.onosproject.net.meter.MeterService;
import org.onosproject.net.pi.model.PiPipeconf;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.app.agent.p4.P4Driver;
import org.onosproject.trill.app.cluster.CounterReport;
import org.onosproject.trill.app.cluster.ImmutableSwitchUpdate;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.compat.FlowStoreAccess;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.sim.FakeP4Onos;
import org.onosproject.trill.app.sim.FakeP4Switch;
import org.onosproject.trill.app.sim.FakeStorage;
import org.onosproject.trill.app.sim.Fakes;
import org.onosproject.trill.app.sim.Simulation;
import org.onosproject.trill.app.store.Stores;
import org.onosproject.trill.core.plan.ImmutablePlanUpdate;
import org.onosproject.trill.core.plan.PlanEntry;

/** One node with the P4 driver and its sessions. The test stands in for the leader. */
final class P4Master {
    static final long HOLDING_TIME = 9000;

    final FakeP4Onos onos;
    final P4Driver driver;
    final Simulation.NodeThreads threads;
    final List<SwitchStatus> reported = new ArrayList<>();
    final List<CounterReport> counters = new ArrayList<>();

    private final NodeId node;
    private final Simulation time;
    private final Stores stores;
    private final Map<DeviceId, MastershipTerm> terms = new HashMap<>();
    private final Map<DeviceId, SwitchSession> sessions = new HashMap<>();
    private final Map<DeviceId, SwitchStatus> statuses = new HashMap<>();
    private final SessionFactory factory;
    private long revision;

    /** Each node knows only of its own terms, as one does that has been paused. */
    P4Master(String name, int applicationId, FakeStorage storage, FakeP4Switch... switches) {
        node = NodeId.nodeId(name);
        time = storage.time;
        threads = time.newThreads();
        stores = storage.open();
        onos = new FakeP4Onos(Maps.uniqueIndex(List.of(switches), each -> each.id), terms);
        ApplicationId application = new DefaultApplicationId(applicationId, "trill");
        driver =
                new P4Driver(
                        node, application, threads, onos, stores.reloads(), () -> HOLDING_TIME);
        driver.start(Fakes.of(SwitchDriver.Listener.class, this));
        factory =
                new SessionFactory(
                        threads,
                        onos.get(MastershipTermService.class),
                        new FlowStoreAccess(
                                application,
                                Fakes.unused(CoreService.class),
                                Fakes.unused(FlowRuleService.class),
                                Fakes.unused(FlowRuleStore.class),
                                null),
                        Fakes.unused(GroupService.class),
                        onos.get(MeterService.class),
                        stores.meters(),
                        new TermFence(stores::currentTerm),
                        counters::add,
                        status -> {
                            statuses.put(status.device(), status);
                            reported.add(status);
                        });
        threads.queue(Threads.Pool.IO)
                .repeat(50, () -> sessions.values().forEach(SwitchSession::tick));
        time.run(0);
    }

    public void ruleRemoved(DeviceId device, long cookie, long frames, long bytes) {
        session(device).ruleRemoved(cookie, frames, bytes);
    }

    public void portsChanging(DeviceId device) {
        Optional.ofNullable(session(device)).ifPresent(SwitchSession::portsChanging);
    }

    public void portChanged(ConnectPoint port, boolean up) {
        session(port.deviceId()).portChanged(port.port(), up);
    }

    SwitchSession session(DeviceId device) {
        return sessions.get(device);
    }

    /** As ONOS does: it arbitrates, and its watchdog sees to the program. Then a session opens. */
    void becomeMaster(FakeP4Switch device, long term) {
        terms.put(device.id, MastershipTerm.of(node, term));
        device.arbitrate(term * 20);
        assertThat(watchdogFindsReady(device)).isTrue();
        reopen(device);
    }

    boolean watchdogFindsReady(FakeP4Switch device) {
        PiPipeconf pipeconf = onos.pipeconfs.getPipeconf(device.id).orElseThrow();
        PiPipelineProgrammable loader = onos.behaviour(device.id, PiPipelineProgrammable.class);
        return loader.isPipeconfSet(pipeconf).join() || loader.setPipeconf(pipeconf).join();
    }

    void reopen(FakeP4Switch device) {
        SwitchSession last = sessions.get(device.id);
        Optional.ofNullable(last).ifPresent(SwitchSession::end);
        SessionKey key = ImmutableSessionKey.of(device.id, terms.get(device.id), Optional.empty());
        sessions.put(device.id, factory.open(key, driver, last));
        statuses.remove(device.id);
        time.runUntil(() -> statuses.containsKey(device.id));
    }

    void stop() {
        sessions.values().forEach(SwitchSession::end);
        driver.close();
    }

    SwitchStatus status(FakeP4Switch device) {
        return statuses.get(device.id);
    }

    List<String> problems(FakeP4Switch device) {
        return Lists.transform(status(device).problems(), Problem::code);
    }

    /** Sends a whole plan, whether or not the session takes it. */
    void send(FakeP4Switch device, List<PlanEntry> plan) {
        session(device.id)
                .applyUpdate(
                        stores.currentTerm(),
                        ImmutableSwitchUpdate.of(
                                status(device).session(),
                                -1,
                                ImmutablePlanUpdate.of(
                                        device.id, ++revision, true, plan, List.of())));
    }

    /** Sends a whole plan once the switch has been read, and runs until it holds that plan. */
    void install(FakeP4Switch device, List<PlanEntry> plan) {
        time.runUntil(() -> status(device).state() == SwitchStatus.State.READY);
        send(device, plan);
        time.runUntil(() -> holdsPlan(device));
    }

    boolean holdsPlan(FakeP4Switch device) {
        return status(device).confirmed() == revision
                && status(device)
                        .installation()
                        .filter(view -> view.pending() + view.failed() == 0)
                        .isPresent();
    }
}
