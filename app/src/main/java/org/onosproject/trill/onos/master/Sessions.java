package org.onosproject.trill.onos.master;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.onosproject.mastership.MastershipListener;
import org.onosproject.mastership.MastershipTerm;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.config.NetworkConfigListener;
import org.onosproject.net.config.basics.PortDescriptionsConfig;
import org.onosproject.net.device.DeviceEvent;
import org.onosproject.net.device.DeviceListener;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleEvent;
import org.onosproject.net.flow.FlowRuleListener;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.dataplane.p4.P4Pipeline;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Pipelines;
import org.onosproject.trill.onos.base.Threads;
import org.onosproject.trill.onos.cluster.ImmutableReport;
import org.onosproject.trill.onos.cluster.Report;

/** Keeps a {@link Session} for each connected switch of which this node is the master. */
final class Sessions implements AutoCloseable {
    private static final long SURVEY_INTERVAL = 1000;
    private static final long TICK = 50;
    private static final long LIST_WITHIN = 50;

    private final Mastery node;
    private final Onos onos;
    private final Pipelines pipelines;
    private final Consumer<List<Drops>> onDrops;
    private final UnreadSwitches unread;
    private final WrittenOffSwitches writtenOff;
    private final FailedHandshakes handshakes = new FailedHandshakes(Threads::now);
    private final Threads watcher = new Threads("mastership", 1);
    private final Threads ticker = new Threads("ticker", 1);
    private final Map<DeviceId, Session> sessions = new ConcurrentHashMap<>();
    private final Map<DeviceId, List<FlowEntry>> setAside = new HashMap<>();
    private final DeviceListener onDevice = this::deviceEvent;
    private final FlowRuleListener onRule = this::ruleEvent;
    private final NetworkConfigListener onConfig =
            event -> {
                if (event.configClass() == PortDescriptionsConfig.class
                        && event.subject() instanceof DeviceId) {
                    of((DeviceId) event.subject()).ifPresent(Session::portsConfigured);
                }
            };
    private final MastershipListener onMastership =
            event -> watcher.execute(() -> check(event.subject()));
    private volatile @Nullable OpenFlowConnections openFlow;

    Sessions(Mastery node, Pipelines pipelines, Consumer<List<Drops>> onDrops) {
        this.onDrops = onDrops;
        this.node = node;
        this.onos = node.onos();
        this.pipelines = pipelines;
        unread = new UnreadSwitches(onos.mastership());
        writtenOff = new WrittenOffSwitches(onos.mastership(), node.slowThreads());
    }

    void start() {
        onos.devices().addListener(onDevice);
        onos.mastership().addListener(onMastership);
        onos.flows().addListener(onRule);
        onos.networkConfig().addListener(onConfig);
        onos.log().addLogListener(handshakes);
        watcher.repeat(SURVEY_INTERVAL, this::survey);
        ticker.repeat(TICK, () -> sessions.values().forEach(Session::tick));
    }

    Optional<Session> of(DeviceId device) {
        return Optional.ofNullable(sessions.get(device));
    }

    void reportAll() {
        sessions.values().forEach(Session::reportSoon);
    }

    private void deviceEvent(DeviceEvent event) {
        DeviceId device = event.subject().id();
        switch (event.type()) {
            case PORT_ADDED:
            case PORT_UPDATED:
            case PORT_REMOVED:
                if (!Pipelines.isOpenFlow(event.subject())) {
                    portChanged(
                            new ConnectPoint(device, event.port().number()),
                            event.type() != DeviceEvent.Type.PORT_REMOVED
                                    && event.port().isEnabled());
                }
                break;
            case PORT_STATS_UPDATED:
                break;
            default:
                watcher.execute(
                        () -> {
                            if (!onos.devices().isAvailable(device)
                                    && pipelines.of(event.subject()).isPresent()) {
                                close(device).ifPresent(Session::disconnected);
                                strike(device);
                            }
                            check(device);
                        });
        }
    }

    private void portChanged(ConnectPoint port, boolean up) {
        of(port.deviceId()).ifPresent(session -> session.portChanged(port.port(), up));
    }

    /** Not before there is an OpenFlow switch, since ONOS may lack the bundles until then. */
    private OpenFlowConnections openFlow() {
        OpenFlowConnections present = OpenFlowConnections.watch(openFlow, this::portChanged);
        present.watchMeters(this::metersRead);
        openFlow = present;
        return present;
    }

    private void metersRead(DeviceId device, List<MeterReading> readings) {
        of(device).ifPresent(session -> session.metersRead(readings, onDrops));
    }

    private void ruleEvent(FlowRuleEvent event) {
        FlowRule rule = event.subject();
        Session session =
                rule.appId() == onos.application().id() ? sessions.get(rule.deviceId()) : null;
        if (session == null) {
            return;
        }
        boolean requested = event.type() == FlowRuleEvent.Type.RULE_ADD_REQUESTED;
        if (rule instanceof DefaultFlowEntry) {
            // These two events, about an entry of its books, are how ONOS says that a poll lacked
            // it.
            DefaultFlowEntry entry = (DefaultFlowEntry) rule;
            boolean stillPending =
                    event.type() == FlowRuleEvent.Type.RULE_UPDATED
                            && entry.state() == FlowEntryState.PENDING_ADD;
            // ONOS's P4 driver deletes an entry that was changed while it polled.
            boolean overdue =
                    event.time() - entry.created() > Audit.POLL_LAG
                            || session.pipeline() instanceof P4Pipeline;
            if ((requested || stillPending) && overdue) {
                session.missing(rule);
            }
        } else if (requested) {
            session.requested(rule);
        }
    }

    private void survey() {
        Set<DeviceId> devices = new HashSet<>(sessions.keySet());
        onos.devices().getAvailableDevices().forEach(device -> devices.add(device.id()));
        devices.forEach(this::check);
        for (Device device : onos.devices().getDevices()) {
            writtenOff.check(device.id(), isWrittenOff(device), Threads.now());
        }
        for (DeviceId device : handshakes.stillFailing(onos.devices()::isAvailable)) {
            leaveOut(
                    device,
                    UnsupportedSwitches.ofProtocol(
                            device, Pipelines.OPENFLOW_15, onos.devices().getPorts(device)));
        }
    }

    private boolean isWrittenOff(Device device) {
        return Pipelines.isOpenFlow(device)
                && !onos.devices().isAvailable(device.id())
                && onos.mastership().isLocalMaster(device.id())
                && openFlow().isConnected(device.id());
    }

    private void check(DeviceId id) {
        Device device = onos.devices().getDevice(id);
        if (device == null || !onos.devices().isAvailable(id) || pipelines.isLoading(device)) {
            close(id).ifPresent(Session::disconnected);
            if (device == null) {
                setAside.remove(id);
            }
            return;
        }
        MastershipTerm mastership = onos.mastershipTerms().getMastershipTerm(id);
        if (mastership == null
                || !onos.node().equals(mastership.master())
                || device.type() != Device.Type.SWITCH) {
            close(id).ifPresent(Session::end);
            if (mastership != null && pipelines.of(device).isPresent()) {
                standBy(id);
            }
            return;
        }
        Optional<Pipeline> pipeline = pipelines.of(device);
        if (pipeline.isEmpty()) {
            close(id).ifPresent(Session::disconnected);
            leaveOut(id, UnsupportedSwitches.problem(device, onos.devices().getPorts(id)));
            return;
        }
        Tenure tenure = Tenure.of(device, mastership);
        of(id).filter(session -> session.serves(tenure))
                .ifPresentOrElse(
                        session -> unread.check(id, session.unreadFor(), Threads.now()),
                        () -> open(tenure, pipeline.get(), portSource(device)));
    }

    private void leaveOut(DeviceId device, Problem why) {
        node.leader()
                .accept(
                        ImmutableReport.builder()
                                .device(device)
                                .master(onos.node())
                                .session(0)
                                .state(Report.State.UNSUPPORTED)
                                .addProblems(why)
                                .build());
    }

    private Ports.Source portSource(Device device) {
        if (!Pipelines.isOpenFlow(device)) {
            return downToo -> Ports.listed(onos.devices(), device.id(), downToo);
        }
        OpenFlowConnections connections = openFlow();
        return downToo -> connections.ports(device.id(), downToo);
    }

    private void open(Tenure tenure, Pipeline pipeline, Ports.Source ports) {
        DeviceId id = tenure.device();
        Optional<Session> last = close(id);
        last.ifPresent(Session::end);
        strike(id);
        Session session =
                new Session(
                        node,
                        tenure,
                        pipeline,
                        ports,
                        last.map(Session::lastWrite).orElse(Long.MIN_VALUE));
        session.restore(requireNonNull(setAside.remove(id)));
        sessions.put(id, session);
        session.tick();
    }

    /**
     * Keeps no books of another node's switch, since they would be old when this node took over.
     * ONOS goes on sending copies until the switch's masters next change after {@link
     * org.onosproject.trill.onos.base.FlowBackups#forbid}.
     */
    private void standBy(DeviceId id) {
        onos.flows().purgeFlowRules(id);
        List<FlowEntry> others = setAside.remove(id);
        if (others != null && !others.isEmpty()) {
            onos.flows()
                    .applyFlowRules(
                            others.stream().map(DefaultFlowRule::new).toArray(FlowRule[]::new));
        }
    }

    private Optional<Session> close(DeviceId device) {
        return Optional.ofNullable(sessions.remove(device));
    }

    /**
     * Empties ONOS's books of a switch before its next poll can put an old gate back. Only a purge
     * works at once and without a master, and it takes the rules of other applications too.
     */
    private void strike(DeviceId device) {
        OnosFlowTable table = new OnosFlowTable(onos, device, () -> true);
        // ONOS may ask a dead master for them. Those that the switch holds are found again anyway.
        List<FlowEntry> listed =
                CompletableFuture.supplyAsync(table::entries, node.slowThreads())
                        .exceptionally(failure -> List.of())
                        .completeOnTimeout(List.of(), LIST_WITHIN, TimeUnit.MILLISECONDS)
                        .join();
        onos.flows().purgeFlowRules(device);
        listed.stream()
                .filter(entry -> !table.isOurs(entry) && entry.isPermanent())
                .forEach(setAside.computeIfAbsent(device, absent -> new ArrayList<>())::add);
    }

    @Override
    public void close() {
        onos.devices().removeListener(onDevice);
        onos.mastership().removeListener(onMastership);
        onos.flows().removeListener(onRule);
        onos.networkConfig().removeListener(onConfig);
        onos.log().removeLogListener(handshakes);
        watcher.close();
        ticker.close();
        sessions.values().forEach(Session::end);
        OpenFlowConnections connections = openFlow;
        if (connections != null) {
            connections.close();
        }
    }
}
