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
import org.onosproject.mastership.MastershipListener;
import org.onosproject.mastership.MastershipTerm;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.config.NetworkConfigListener;
import org.onosproject.net.config.basics.PortDescriptionsConfig;
import org.onosproject.net.device.DeviceEvent;
import org.onosproject.net.device.DeviceListener;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleEvent;
import org.onosproject.net.flow.FlowRuleListener;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Pipelines;
import org.onosproject.trill.onos.base.Threads;
import org.onosproject.trill.onos.cluster.ImmutableReport;
import org.onosproject.trill.onos.cluster.Report;
import org.onosproject.trill.p4.P4Pipeline;
import org.onosproject.trill.pipeline.Pipeline;

/** Keeps a {@link Session} for each connected switch of which this node is the master. */
final class Sessions implements AutoCloseable {
    private static final long SURVEY_INTERVAL = 1000;
    private static final long TICK = 50;
    private static final long LIST_WITHIN = 50;

    /** A poll may have been answered just before a rule was added. */
    private static final long MISSING_AFTER = 2000;

    private final Mastery node;
    private final Onos onos;
    private final Pipelines pipelines;
    private final Threads watcher = new Threads("mastership", 1);
    private final Threads ticker = new Threads("ticker", 1);
    private final Map<DeviceId, Session> sessions = new ConcurrentHashMap<>();

    /** What each session was opened for: the term of the mastership, and the connection. */
    private final Map<DeviceId, String> tenures = new HashMap<>();

    private final Map<DeviceId, MastershipTerm> masterships = new HashMap<>();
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

    Sessions(Mastery node, Pipelines pipelines) {
        this.node = node;
        this.onos = node.onos();
        this.pipelines = pipelines;
    }

    void start() {
        onos.devices().addListener(onDevice);
        onos.mastership().addListener(onMastership);
        onos.flows().addListener(onRule);
        onos.networkConfig().addListener(onConfig);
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
                boolean up =
                        event.type() != DeviceEvent.Type.PORT_REMOVED && event.port().isEnabled();
                of(device).ifPresent(session -> session.portChanged(event.port().number(), up));
                break;
            case PORT_STATS_UPDATED:
                break;
            default:
                watcher.execute(
                        () -> {
                            if (!onos.devices().isAvailable(device)
                                    && pipelines.of(event.subject()).isPresent()) {
                                strike(device);
                            }
                            check(device);
                        });
        }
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
                    event.time() - entry.created() > MISSING_AFTER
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
    }

    private void check(DeviceId id) {
        Device device = onos.devices().getDevice(id);
        if (device == null || !onos.devices().isAvailable(id) || pipelines.isLoading(device)) {
            close(id).ifPresent(Session::disconnected);
            masterships.remove(id);
            if (device == null) {
                setAside.remove(id);
            }
            return;
        }
        MastershipTerm mastership = onos.mastershipTerms().getMastershipTerm(id);
        MastershipTerm last = mastership == null ? null : masterships.put(id, mastership);
        boolean succeeded = last != null && !last.equals(mastership);
        if (mastership == null
                || !onos.node().equals(mastership.master())
                || device.type() != Device.Type.SWITCH) {
            close(id).ifPresent(Session::end);
            if (mastership != null) {
                setAside.remove(id);
                if (succeeded && pipelines.of(device).isPresent()) {
                    // The new master would fetch this node's copy of the books, which lags.
                    onos.flows().purgeFlowRules(id);
                }
            }
            return;
        }
        Optional<Pipeline> pipeline = pipelines.of(device);
        if (pipeline.isEmpty()) {
            close(id).ifPresent(Session::disconnected);
            node.leader()
                    .accept(
                            ImmutableReport.builder()
                                    .device(id)
                                    .master(onos.node())
                                    .session(0)
                                    .state(Report.State.UNSUPPORTED)
                                    .addProblems(pipelines.unsupported(device))
                                    .build());
            return;
        }
        String tenure =
                mastership.termNumber()
                        + " "
                        + device.annotations().value(AnnotationKeys.CHANNEL_ID);
        if (!tenure.equals(tenures.get(id)) || of(id).filter(Session::hasEnded).isPresent()) {
            close(id).ifPresent(Session::end);
            strike(id);
            Session session = new Session(node, id, pipeline.get());
            session.restore(requireNonNull(setAside.remove(id)));
            sessions.put(id, session);
            tenures.put(id, tenure);
            session.tick();
        }
    }

    private Optional<Session> close(DeviceId device) {
        tenures.remove(device);
        return Optional.ofNullable(sessions.remove(device));
    }

    /**
     * Empties ONOS's books of a switch before its next poll can put an old gate back. Only a purge
     * works at once and without a master, and it takes the rules of other applications too.
     */
    private void strike(DeviceId device) {
        OnosFlowTable table = new OnosFlowTable(onos, device);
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
        watcher.close();
        ticker.close();
        sessions.values().forEach(Session::end);
    }
}
