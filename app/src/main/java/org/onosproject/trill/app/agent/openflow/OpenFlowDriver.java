package org.onosproject.trill.app.agent.openflow;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.onlab.osgi.ServiceDirectory;
import org.onosproject.mastership.MastershipService;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.net.packet.PacketService;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.app.agent.SessionKey;
import org.onosproject.trill.app.agent.SwitchDriver;
import org.onosproject.trill.app.compat.FailedHandshakes;
import org.onosproject.trill.app.compat.FlowPollSchedule;
import org.onosproject.trill.app.compat.FlowResync;
import org.onosproject.trill.app.compat.MalformedFrameLog;
import org.onosproject.trill.app.compat.OfflineWatchdog;
import org.onosproject.trill.app.compat.PacketInClassifierReset;
import org.onosproject.trill.app.compat.PausedFlowPolls;
import org.onosproject.trill.app.compat.SwitchPort;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.dataplane.openflow.OpenFlowPipeline;
import org.onosproject.trill.dataplane.reconcile.FlowTable;
import org.onosproject.trill.dataplane.reconcile.Worker;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.log.LogReaderService;

/**
 * Switches that speak OpenFlow. It loads none of ONOS's OpenFlow classes until it meets such a
 * switch, since ONOS may lack them.
 */
public final class OpenFlowDriver implements SwitchDriver {
    /** Its description of its hardware. It sets the LIVE bit from version 2.8 on. */
    private static final String OPEN_VSWITCH = "Open vSwitch";

    private final Pipeline pipeline = new OpenFlowPipeline();
    private final Threads threads;
    private final ServiceDirectory services;
    private final DeviceService devices;
    private final MastershipService mastership;
    private final FlowRuleService flows;
    private final PacketService packets;
    private final PacketInClassifierReset classifiers;
    private final LogReaderService log;
    private final TaskQueue elections;
    private final OfflineWatchdog offline;
    private final FailedHandshakes handshakes;
    private final PausedFlowPolls polls = new PausedFlowPolls();
    private final FlowPollSchedule schedule;
    private @Nullable Boolean logIsOff;
    private @Nullable Listener listener;
    private volatile @Nullable OpenFlowChannels channels;

    /** The directory is for the services that come and go with ONOS's OpenFlow bundles. */
    public OpenFlowDriver(
            Threads threads,
            ServiceDirectory services,
            DeviceService devices,
            MastershipService mastership,
            FlowRuleService flows,
            PacketService packets,
            PacketInClassifierReset classifiers,
            LogReaderService log,
            FlowPollSchedule schedule) {
        this.threads = threads;
        this.services = services;
        this.devices = devices;
        this.mastership = mastership;
        this.flows = flows;
        this.packets = packets;
        this.classifiers = classifiers;
        this.log = log;
        elections = threads.queue(Threads.Pool.IO);
        offline = new OfflineWatchdog(mastership, elections);
        handshakes = new FailedHandshakes(threads::now);
        this.schedule = schedule;
    }

    @Override
    public Pipeline pipeline() {
        return pipeline;
    }

    @Override
    public void start(Listener listener) {
        this.listener = listener;
        flows.addListener(polls);
        log.addLogListener(handshakes);
    }

    @Override
    public boolean handles(Device device) {
        return "of".equals(device.id().uri().getScheme());
    }

    @Override
    public Optional<Problem> whyUnsupported(Device device) {
        return Optional.ofNullable(device.annotations().value(AnnotationKeys.PROTOCOL))
                .filter(UnsupportedVersion.PROTOCOLS::contains)
                .map(
                        protocol ->
                                UnsupportedVersion.problem(
                                        device.id(), protocol, devices.getPorts(device.id())));
    }

    @Override
    public void setRulesRemoved(boolean removed) {
        boolean off = !removed;
        if ((removed || channels != null) && !Objects.equals(logIsOff, off)) {
            MalformedFrameLog.setOff(services.get(ConfigurationAdmin.class), off);
            logIsOff = off;
        }
    }

    @Override
    public Map<DeviceId, Problem> survey(Predicate<DeviceId> inCampus) {
        polls.retain(devices::isAvailable);
        Optional.ofNullable(channels).ifPresent(OpenFlowChannels::releaseFlowPolls);
        Optional.ofNullable(channels).ifPresent(OpenFlowChannels::forgetDisconnected);
        for (Device device : devices.getDevices()) {
            boolean wronglyOffline =
                    handles(device)
                            && inCampus.test(device.id())
                            && !devices.isAvailable(device.id())
                            && mastership.isLocalMaster(device.id())
                            && channels().isConnected(device.id());
            offline.check(device.id(), wronglyOffline, threads.now());
        }
        return Maps.toMap(
                Iterables.filter(handshakes.stillFailing(devices::isAvailable), inCampus::test),
                device ->
                        UnsupportedVersion.problem(
                                device, UnsupportedVersion.OPENFLOW_15, devices.getPorts(device)));
    }

    private OpenFlowChannels channels() {
        OpenFlowChannels present =
                channels == null
                        ? new OpenFlowChannels(services, requireNonNull(listener), schedule)
                        : channels;
        channels = present;
        present.attach();
        return present;
    }

    private LiveBits liveBits(OpenFlowChannels openFlow, DeviceId id, Worker worker) {
        Device device = devices.getDevice(id);
        return openFlow.liveBits(
                id,
                device != null && OPEN_VSWITCH.equals(device.hwVersion()),
                worker,
                port -> requireNonNull(listener).portChanged(new ConnectPoint(id, port), true));
    }

    @Override
    public Connection connect(SessionKey key, Worker worker, BooleanSupplier isStillMaster) {
        DeviceId device = key.device();
        OpenFlowChannels openFlow = channels();
        polls.watch(device, key);
        openFlow.guard(device);
        FlowPollSchedule.Reader reader = schedule.newReader(device);
        LiveBits liveBits = liveBits(openFlow, device, worker);
        return new Connection() {
            @Override
            public List<SwitchPort> ports() {
                return liveBits.interpret(openFlow.ports(device));
            }

            @Override
            public void emit(OutboundPacket packet) {
                if (packet.inPort() == null) {
                    packets.emit(packet);
                } else {
                    openFlow.emitMarked(packet);
                }
            }

            @Override
            public void writeTimed(FlowRule rule) {
                openFlow.writeTimed(rule);
            }

            @Override
            public FlowTable verified(FlowTable table) {
                return openFlow.reportingAllErrors(device, table);
            }

            @Override
            public boolean isLost(long ageMillis) {
                return ageMillis > FlowResync.POLL_LAG + reader.duration();
            }

            @Override
            public void awaitingPoll() {
                reader.ready();
                if (!reader.isPolling() && polls.takePoll(device, threads.now())) {
                    openFlow.pollFlows(device);
                }
                openFlow.releaseFlowPolls();
            }

            @Override
            public void polled() {
                reader.done();
            }

            @Override
            public boolean isPolling() {
                return reader.isPolling();
            }

            @Override
            public boolean isUnchangedSince(long time) {
                return reader.isUnchangedSince(time);
            }

            @Override
            public long timeInPolls() {
                return reader.busy();
            }

            @Override
            public void repairMeters() {
                openFlow.repairMeterFeatures(device);
            }

            @Override
            public void maintain(boolean inService) {
                worker.post(() -> liveBits.startRound(inService));
                if (inService) {
                    classifiers.clear(device);
                } else {
                    classifiers.restore(device);
                }
            }

            @Override
            public void release() {
                openFlow.unguard(device);
            }
        };
    }

    @Override
    public void close() {
        flows.removeListener(polls);
        log.removeLogListener(handshakes);
        elections.close();
        OpenFlowChannels present = channels;
        if (present != null) {
            present.close();
        }
    }
}
