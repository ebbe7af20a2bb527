package org.onosproject.trill.app.agent;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.core.ApplicationId;
import org.onosproject.mastership.MastershipTermService;
import org.onosproject.net.DeviceId;
import org.onosproject.net.group.GroupService;
import org.onosproject.net.meter.MeterService;
import org.onosproject.trill.app.cluster.CounterReport;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.compat.FlowStoreAccess;
import org.onosproject.trill.app.compat.OnosGroupTable;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.MeterIds;
import org.onosproject.trill.dataplane.reconcile.Installer;

/** Puts together the session of one switch from ONOS's services. */
public final class SessionFactory implements AutoCloseable {
    /**
     * How many calls that wait for the cluster's storage all sessions together may have under way.
     */
    private static final int BLOCKING_CALLS = 16;

    private final Threads threads;
    private final MastershipTermService mastership;
    private final FlowStoreAccess flows;
    private final GroupService groups;
    private final MeterService meters;
    private final MeterIds meterIds;
    private final TermFence fence;
    private final Consumer<CounterReport> everyNode;
    private final Consumer<SwitchStatus> leader;
    private final TaskQueue blocking;
    private final TaskQueue meterMakers;

    public SessionFactory(
            Threads threads,
            MastershipTermService mastership,
            FlowStoreAccess flows,
            GroupService groups,
            MeterService meters,
            MeterIds meterIds,
            TermFence fence,
            Consumer<CounterReport> everyNode,
            Consumer<SwitchStatus> leader) {
        this.threads = threads;
        this.mastership = mastership;
        this.flows = flows;
        this.groups = groups;
        this.meters = meters;
        this.meterIds = meterIds;
        this.fence = fence;
        this.everyNode = everyNode;
        this.leader = leader;
        blocking = threads.queue(Threads.Pool.IO, BLOCKING_CALLS);
        meterMakers = threads.queue(Threads.Pool.IO, BLOCKING_CALLS);
    }

    /** The predecessor is this node's last session with the switch, if that has just ended. */
    SwitchSession open(SessionKey key, SwitchDriver driver, @Nullable SwitchSession predecessor) {
        DeviceId device = key.device();
        ApplicationId application = flows.application();
        SessionWorker worker =
                new SessionWorker(
                        threads,
                        blocking,
                        () -> key.mastership().equals(mastership.getMastershipTerm(device)));
        SwitchDriver.Connection connection = driver.connect(key, worker, worker::isStillMaster);
        long lastWrite = predecessor == null ? Long.MIN_VALUE : predecessor.lastWrite();
        SwitchTables tables =
                connection
                        .ownTables()
                        .orElseGet(() -> onosTables(device, driver, connection, worker, lastWrite));
        Supplier<Installer> installer =
                () ->
                        new Installer(
                                application,
                                device,
                                driver.pipeline(),
                                tables.flows(),
                                tables.groups(),
                                new OnosMeterTable(
                                        threads,
                                        meterMakers,
                                        meters,
                                        application,
                                        device,
                                        meterIds,
                                        connection::repairMeters,
                                        worker::isStillMaster),
                                worker);
        StatusReporter reporter =
                new StatusReporter(
                        key,
                        driver.pipeline(),
                        connection,
                        worker,
                        leader,
                        predecessor == null ? null : predecessor.failure());
        CounterReporter counters =
                new CounterReporter(device, key.mastership().termNumber(), meterIds, everyNode);
        SwitchRules rules =
                new SwitchRules(
                        device,
                        tables,
                        worker,
                        fence,
                        new RuleReviews(device, tables, driver.pipeline(), counters, worker),
                        () -> meterIds.read(device).isEmpty(),
                        installer,
                        reporter::readPorts);
        return new SwitchSession(
                key, driver.pipeline(), connection, worker, tables, rules, reporter, counters);
    }

    private SwitchTables onosTables(
            DeviceId device,
            SwitchDriver driver,
            SwitchDriver.Connection connection,
            SessionWorker worker,
            long lastWrite) {
        FlowStoreAccess.Entries entries =
                flows.of(device, driver.pipeline(), worker::isStillMaster);
        return new OnosTables(
                entries,
                flows.resync(entries, lastWrite),
                new OnosFlowTable(entries, threads::now, lastWrite),
                new OnosGroupTable(groups, flows.application(), device, worker::isStillMaster),
                connection);
    }

    @Override
    public void close() {
        blocking.close();
        meterMakers.close();
    }
}
