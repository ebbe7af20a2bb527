package org.onosproject.trill.app.agent;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleEvent;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.cluster.SwitchUpdate;
import org.onosproject.trill.app.compat.MeterReading;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One connection of one switch under this node's mastership. Any thread may call it, and it does
 * the work in order on its {@link SessionWorker}. When anything is in doubt the session ends, and a
 * new one reads the switch again.
 */
final class SwitchSession {
    private static final Logger LOG = LoggerFactory.getLogger(SwitchSession.class);
    private static final long MAINTENANCE_INTERVAL = 2000;

    /** How long the ports are read at each tick, after a driver has said that they are changing. */
    private static final long PORTS_SETTLE = 2000;

    private final SessionKey key;
    private final Pipeline pipeline;
    private final SwitchDriver.Connection connection;
    private final SessionWorker worker;
    private final SwitchTables tables;
    private final SwitchRules rules;
    private final StatusReporter reporter;
    private final CounterReporter counters;
    private final Runnable tickSoon;
    private long readPortsUntil;
    private long nextMaintenance;
    private boolean inService = true;

    SwitchSession(
            SessionKey key,
            Pipeline pipeline,
            SwitchDriver.Connection connection,
            SessionWorker worker,
            SwitchTables tables,
            SwitchRules rules,
            StatusReporter reporter,
            CounterReporter counters) {
        this.key = key;
        this.pipeline = pipeline;
        this.connection = connection;
        this.worker = worker;
        this.tables = tables;
        this.rules = rules;
        this.reporter = reporter;
        this.counters = counters;
        tickSoon = worker.coalescing(this::advance);
        worker.start(this::pump, this::failed);
        LOG.info("Reading {}", key.device());
    }

    boolean serves(SessionKey present) {
        return !worker.hasEnded() && key.equals(present);
    }

    /** When this session, or an earlier one of this node, last sent rules to the switch. */
    long lastWrite() {
        return tables.lastWrite();
    }

    long mastershipTerm() {
        return key.mastership().termNumber();
    }

    long unreadFor() {
        return reporter.unreadFor(rules);
    }

    @Nullable Problem failure() {
        return reporter.failure();
    }

    void end() {
        worker.end();
    }

    /** Ends it, and tells the leader that the switch has disconnected. */
    void disconnected() {
        worker.end(reporter::reportGone);
    }

    /** Says whether the switch is to hold our rules. */
    void setInService(boolean wanted) {
        worker.post(
                () -> {
                    nextMaintenance = wanted == inService ? nextMaintenance : 0;
                    inService = wanted;
                });
    }

    /** Ends it, and then runs the task, if the switch is known to hold nothing of ours. */
    void endIfEmpty(Runnable then) {
        worker.post(
                () -> {
                    if (rules.isEmpty() && worker.isStillMaster()) {
                        worker.end(then);
                    }
                });
    }

    /** Gives the switch back to ONOS, after the session has ended. It blocks. */
    void release() {
        connection.maintain(false);
        connection.release();
    }

    void restore(Collection<FlowEntry> others) {
        worker.post(() -> tables.restore(others));
    }

    Optional<Punt> receive(InboundPacket packet) {
        if (!connection.runsPipeline()) {
            return Optional.empty();
        }
        pipeline.sample(packet).ifPresent(counters::sampled);
        return pipeline.receive(packet);
    }

    /** Sends a frame at once, on the caller's thread. */
    void emit(PacketOut frame) {
        Optional<FlowRule> lease =
                frame.isLease() ? pipeline.lease(key.device()) : Optional.empty();
        lease.ifPresentOrElse(connection::writeTimed, () -> connection.emit(pipeline.emit(frame)));
    }

    void tick() {
        tickSoon.run();
    }

    void reportSoon() {
        worker.post(reporter::reportSoon);
        worker.post(counters::repeatSoon);
    }

    void applyUpdate(long term, SwitchUpdate update) {
        if (update.session() == reporter.session) {
            worker.post(() -> rules.applyUpdate(term, update));
        }
    }

    /** A port that is up again by now has still been down, and may lead somewhere else. */
    void portChanged(PortNumber port, boolean up) {
        worker.post(
                () -> {
                    if (!up) {
                        reporter.portDown(port);
                        reporter.report(rules, List.of());
                    }
                    reporter.readPorts();
                });
    }

    void portsChanging() {
        worker.post(
                () -> {
                    readPortsUntil = worker.now() + PORTS_SETTLE;
                    reporter.readPorts();
                });
    }

    void metersRead(List<MeterReading> readings) {
        long now = worker.now();
        worker.offload(() -> counters.metersRead(readings, now), () -> {});
    }

    void ruleRemoved(long cookie, long frames, long bytes) {
        worker.post(() -> rules.removed(cookie, frames, bytes));
    }

    void ruleEvent(FlowRuleEvent event) {
        FlowRule rule = event.subject();
        boolean requested = event.type() == FlowRuleEvent.Type.RULE_ADD_REQUESTED;
        if (rule instanceof DefaultFlowEntry) {
            // These two events, about an entry of its store, are how ONOS says that a poll lacked
            // it.
            DefaultFlowEntry entry = (DefaultFlowEntry) rule;
            boolean stillPending =
                    event.type() == FlowRuleEvent.Type.RULE_UPDATED
                            && entry.state() == FlowEntryState.PENDING_ADD;
            if ((requested || stillPending) && connection.isLost(event.time() - entry.created())) {
                worker.post(() -> rules.missing(rule));
            }
        } else if (requested) {
            rules.requested(rule);
        }
    }

    private void advance() {
        long now = worker.now();
        if (now >= nextMaintenance) {
            nextMaintenance = now + MAINTENANCE_INTERVAL;
            boolean serving = inService;
            worker.offload(() -> connection.maintain(serving), () -> {});
        }
        rules.tick(now);
        connection.setInStep(rules.confirmed() >= 0 && rules.isIdle());
        if (rules.state() != SwitchStatus.State.READING && now < readPortsUntil) {
            reporter.readPorts();
        }
    }

    private void pump() {
        rules.pump();
        List<Station> active = rules.takeActive();
        if (active.isEmpty()) {
            reporter.reportIfDue(rules);
        } else {
            reporter.report(rules, active);
        }
    }

    private void failed(Throwable cause) {
        LOG.warn("The session with {} has failed", key.device(), cause);
        reporter.reportFailure(cause);
    }
}
