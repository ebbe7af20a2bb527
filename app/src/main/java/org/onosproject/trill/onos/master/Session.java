package org.onosproject.trill.onos.master;

import static com.google.common.base.Preconditions.checkState;
import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onlab.util.OrderedExecutor;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.trill.api.view.ImmutableInstallationView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.p4.P4Pipeline;
import org.onosproject.trill.dataplane.reconcile.FlowTable;
import org.onosproject.trill.dataplane.reconcile.Installer;
import org.onosproject.trill.dataplane.reconcile.Worker;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Threads;
import org.onosproject.trill.onos.cluster.ImmutableReport;
import org.onosproject.trill.onos.cluster.Order;
import org.onosproject.trill.onos.cluster.Report;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One connection of one switch under this node's mastership. It reads the switch, obeys the newest
 * leader, and reports. When anything is in doubt it ends, and a new one reads the switch again.
 */
final class Session implements Worker {
    private static final Logger LOG = LoggerFactory.getLogger(Session.class);

    private static final long REPORT_INTERVAL = 1000;
    private static final long REVIEW_INTERVAL = 2000;

    /** An operation that is this late may yet overtake the next, so nothing more may be sent. */
    private static final long ANSWER_WITHIN = 20_000;

    private final Mastery node;
    private final Tenure tenure;
    private final DeviceId device;
    private final long writtenBefore;
    private final Pipeline pipeline;
    private final Ports.Source portSource;
    private final long id = ThreadLocalRandom.current().nextLong();
    private final Executor thread;
    private final OnosFlowTable table;
    private final Audit audit;
    private final MeterDrops meterDrops;
    private final Executor meterThread;
    private final AtomicBoolean tickQueued = new AtomicBoolean();
    private final AtomicBoolean pumpQueued = new AtomicBoolean();
    private final Queue<FlowRule> requested = new ConcurrentLinkedQueue<>();
    private final long opened = Threads.now();
    private volatile boolean audited;
    private volatile boolean ended;

    private @Nullable Installer installer;
    private ImmutableMap<PortNumber, MacAddress> ports = ImmutableMap.of();
    private ImmutableMap<PortNumber, MacAddress> allPorts = ImmutableMap.of();
    private long rereadPortsUntil;
    private ImmutableMap<String, Long> drops = ImmutableMap.of();
    private @Nullable Boolean isNew;
    private boolean restarted;
    private long term;
    private long received = -1;
    private @Nullable Report reported;
    private long nextReport;
    private long nextReview;
    private long nextClearing;

    /** The time is the {@link #lastWrite} of the session that this one replaces. */
    Session(
            Mastery node,
            Tenure tenure,
            Pipeline pipeline,
            Ports.Source portSource,
            long writtenBefore) {
        this.node = node;
        this.tenure = tenure;
        this.device = tenure.device();
        this.writtenBefore = writtenBefore;
        this.pipeline = pipeline;
        this.portSource = portSource;
        thread = new OrderedExecutor(node.threads());
        table = new OnosFlowTable(node.onos(), device, this::isInOffice);
        audit = new Audit(table, node.onos().extraneousRules(), writtenBefore);
        meterDrops = new MeterDrops(device, node.stores().meters(), opened);
        meterThread = new OrderedExecutor(node.slowThreads());
        LOG.info("Reading {}", device);
    }

    Pipeline pipeline() {
        return pipeline;
    }

    boolean serves(Tenure present) {
        return !ended && tenure.equals(present);
    }

    private boolean isInOffice() {
        if (!tenure.lasts(node.onos())) {
            end();
        }
        return !ended;
    }

    /** When this session, or an earlier one of this node, last sent rules to the switch. */
    long lastWrite() {
        return Math.max(writtenBefore, table.lastWrite());
    }

    /** How long it has waited for ONOS to read the switch, or 0 once that is done. */
    long unreadFor() {
        return audited ? 0 : now() - opened;
    }

    void end() {
        ended = true;
    }

    /** Ends it, and tells the leader that the switch has disconnected. */
    void disconnected() {
        end();
        thread.execute(() -> node.leader().accept(header(Report.State.GONE).build()));
    }

    /** Enters the rules of other applications again that were set aside with ours. */
    void restore(Collection<FlowEntry> others) {
        post(() -> others.forEach(table::enter));
    }

    /** Sends a frame at once, in the caller's thread. */
    void emit(PacketOut frame) {
        OutboundPacket packet = pipeline.emit(frame);
        if (!(pipeline instanceof P4Pipeline)) {
            node.onos().packets().emit(packet);
            return;
        }
        try {
            p4Runtime().send(packet);
        } catch (RuntimeException e) {
            // The switch has just left, and the frames for others must still go.
            LOG.debug("A frame for {} is lost", device, e);
        }
    }

    void tick() {
        if (tickQueued.compareAndSet(false, true)) {
            post(
                    () -> {
                        tickQueued.set(false);
                        advance();
                    });
        }
    }

    void reportSoon() {
        post(() -> nextReport = 0);
    }

    /** A port that is up again by now has still been down, and may lead somewhere else. */
    void portChanged(PortNumber port, boolean up) {
        post(
                () -> {
                    if (!up) {
                        ports =
                                ImmutableMap.copyOf(
                                        Maps.filterKeys(ports, each -> !each.equals(port)));
                        report(List.of());
                    }
                    readPorts();
                });
    }

    /** ONOS takes the ports that network configuration describes a moment later, with no event. */
    void portsConfigured() {
        post(() -> rereadPortsUntil = now() + REVIEW_INTERVAL);
    }

    void metersRead(List<MeterReading> readings, Consumer<List<Drops>> onDrops) {
        long now = now();
        meterThread.execute(
                () -> {
                    try {
                        List<Drops> found = meterDrops.read(readings, now);
                        if (!found.isEmpty()) {
                            onDrops.accept(found);
                        }
                    } catch (RuntimeException e) {
                        LOG.warn("The drops of {} wait for the next poll", device, e);
                    }
                });
    }

    void missing(FlowRule rule) {
        post(() -> installer().ifPresent(present -> present.missing(rule)));
    }

    /** Someone, usually we, has asked ONOS for a rule in our name. */
    void requested(FlowRule rule) {
        requested.add(rule);
    }

    void obey(long orderTerm, Order order) {
        if (order.session() == id) {
            post(() -> installer().ifPresent(present -> obey(present, orderTerm, order)));
        }
    }

    private void obey(Installer present, long orderTerm, Order order) {
        if (order.update().complete()) {
            // The switch may have obeyed a later leader under another master.
            node.term().accumulateAndGet(node.stores().currentTerm(), Math::max);
        } else if (orderTerm != term || order.previous() != received) {
            return;
        }
        if (orderTerm >= node.term().get()) {
            term = orderTerm;
            received = order.update().revision();
            restarted = false;
            present.update(order.update());
        }
    }

    private void advance() {
        if (now() >= nextClearing) {
            nextClearing = now() + REVIEW_INTERVAL;
            offload(() -> Classifiers.clear(node.onos().networkConfig(), device), () -> {});
        }
        if (!audited) {
            audit();
        }
        Installer present = installer;
        if (present == null) {
            return;
        }
        if (now() < rereadPortsUntil) {
            readPorts();
        }
        checkState(present.silence() < ANSWER_WITHIN, "the switch has not answered a barrier");
        for (FlowRule rule = requested.poll(); rule != null; rule = requested.poll()) {
            // A master that was deposed in mid-write gets ONOS to pass its operation on to us.
            nextReview = present.knows(rule) ? nextReview : 0;
        }
        if (audited && now() >= nextReview) {
            nextReview = now() + REVIEW_INTERVAL;
            List<FlowEntry> entries = ours();
            drops = drops(entries);
            List<Station> active = present.review(entries);
            if (!active.isEmpty()) {
                present.pump();
                report(active);
            }
        }
    }

    private void audit() {
        audited = audit.advance(now());
        if (isNew == null) {
            isNew = node.stores().meters().read(device).isEmpty();
        }
        if (installer == null && (audited || (isNew && audit.hasStruck()))) {
            Onos onos = node.onos();
            readPorts();
            installer =
                    new Installer(
                            onos.application(),
                            device,
                            pipeline,
                            confirming(),
                            new OnosGroupTable(
                                    onos.groups(), onos.application(), device, this::isInOffice),
                            new OnosMeterTable(onos, node.stores().meters(), device),
                            this);
        }
        if (audited) {
            int held = ours().size();
            restarted = !isNew && held == 0;
            LOG.info("{} holds {} of our rules", device, held);
        }
    }

    private FlowTable confirming() {
        if (!(pipeline instanceof P4Pipeline)) {
            return table;
        }
        return new ReadBack(
                table,
                (present, absent) -> p4Runtime().enforce(present, absent, this::isInOffice),
                node.slowThreads());
    }

    private P4RuntimeSwitch p4Runtime() {
        return P4RuntimeSwitch.connect(node.onos().devices().getDevice(device));
    }

    private void readPorts() {
        ports = ImmutableMap.copyOf(Maps.filterKeys(portSource.read(false), pipeline::canUse));
        allPorts = ImmutableMap.copyOf(Maps.filterKeys(portSource.read(true), pipeline::canUse));
    }

    private ImmutableMap<String, Long> drops(List<FlowEntry> entries) {
        Map<String, Long> counts = new TreeMap<>();
        for (FlowEntry entry : entries) {
            if (entry.packets() > 0) {
                pipeline.dropsCountedBy(entry)
                        .ifPresent(reason -> counts.merge(reason, entry.packets(), Long::sum));
            }
        }
        return ImmutableMap.copyOf(counts);
    }

    private List<FlowEntry> ours() {
        return table.entries().stream().filter(table::isOurs).collect(toImmutableList());
    }

    private void pump() {
        pumpQueued.set(false);
        installer().ifPresent(Installer::pump);
        Report last = reported;
        if (last == null
                || now() >= nextReport
                || last.state() != state()
                || last.confirmed() != confirmed()
                || !last.ports().equals(ports)
                || !last.listedPorts().equals(allPorts)
                || isIdle(last.installation()) != isIdle(installer().map(Installer::view))) {
            report(List.of());
        }
    }

    private static boolean isIdle(Optional<InstallationView> view) {
        return view.filter(present -> present.pending() + present.failed() == 0).isPresent();
    }

    private void report(List<Station> active) {
        // Once the mastership has gone, ONOS calls a removal a success without sending it.
        if (!isInOffice()) {
            return;
        }
        ImmutableReport.Builder report =
                header(state())
                        .speaksTrill(pipeline.speaksTrill())
                        .restarted(restarted)
                        .ports(ports)
                        .listedPorts(allPorts)
                        .term(term)
                        .received(received)
                        .confirmed(confirmed())
                        .active(active);
        installer()
                .ifPresent(
                        present ->
                                report.installation(
                                                ImmutableInstallationView.copyOf(present.view())
                                                        .withDrops(drops))
                                        .problems(present.problems()));
        UnreadSwitches.problem(device, node.onos().node(), unreadFor())
                .ifPresent(report::addProblems);
        reported = report.build();
        nextReport = now() + REPORT_INTERVAL;
        node.leader().accept(reported);
    }

    private ImmutableReport.Builder header(Report.State state) {
        return ImmutableReport.builder()
                .device(device)
                .master(node.onos().node())
                .session(id)
                .state(state);
    }

    private Report.State state() {
        return installer == null
                ? Report.State.READING
                : audited ? Report.State.READY : Report.State.NEW;
    }

    private long confirmed() {
        return installer != null && audited ? installer.confirmed() : -1;
    }

    private Optional<Installer> installer() {
        return Optional.ofNullable(installer);
    }

    @Override
    public long now() {
        return Threads.now();
    }

    @Override
    public void post(Runnable task) {
        thread.execute(
                () -> {
                    guard(task);
                    if (pumpQueued.compareAndSet(false, true)) {
                        // After other switches' tasks, so that a change goes out in one burst.
                        node.threads().execute(() -> thread.execute(() -> guard(this::pump)));
                    }
                });
    }

    private void guard(Runnable task) {
        try {
            if (!ended) {
                task.run();
            }
        } catch (RuntimeException | LinkageError e) {
            if (!ended) {
                LOG.warn("The session with {} has failed", device, e);
            }
            end();
        }
    }

    @Override
    public void offload(Runnable work, Runnable then) {
        node.slowThreads()
                .execute(
                        () -> {
                            try {
                                if (!ended) {
                                    work.run();
                                }
                            } finally {
                                post(then);
                            }
                        });
    }
}
