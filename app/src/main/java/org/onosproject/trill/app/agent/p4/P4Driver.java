package org.onosproject.trill.app.agent.p4;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.onlab.osgi.ServiceDirectory;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.ApplicationId;
import org.onosproject.mastership.MastershipTerm;
import org.onosproject.mastership.MastershipTermService;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.config.NetworkConfigEvent;
import org.onosproject.net.config.NetworkConfigListener;
import org.onosproject.net.config.NetworkConfigService;
import org.onosproject.net.config.basics.PortDescriptionsConfig;
import org.onosproject.net.device.DeviceListener;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.driver.Driver;
import org.onosproject.net.driver.DriverAdminService;
import org.onosproject.net.driver.DriverListener;
import org.onosproject.net.group.GroupService;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.net.pi.service.PiPipeconfService;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.app.agent.SessionKey;
import org.onosproject.trill.app.agent.SwitchDriver;
import org.onosproject.trill.app.agent.SwitchTables;
import org.onosproject.trill.app.compat.ConfiguredPorts;
import org.onosproject.trill.app.compat.SwitchPort;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.ReloadTurn;
import org.onosproject.trill.dataplane.p4.P4Pipeline;
import org.onosproject.trill.dataplane.p4.Pipeconf;
import org.onosproject.trill.dataplane.reconcile.Worker;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Switches that run our P4 program. ONOS keeps their connections, ports and mastership, but their
 * entries and groups pass through none of its stores. This class loads none of ONOS's P4Runtime
 * classes until ONOS has its BMv2 driver, which may be before the application starts, later, or
 * never.
 */
public final class P4Driver implements SwitchDriver {
    private static final Logger LOG = LoggerFactory.getLogger(P4Driver.class);
    private static final String BASE_DRIVER = "bmv2";

    private final Pipeline pipeline = new P4Pipeline();
    private final NodeId node;
    private final ApplicationId application;
    private final Threads threads;
    private final ServiceDirectory services;
    private final ReloadTurn turn;
    private final LongSupplier holdingTime;
    private final DeviceService devices;
    private final NetworkConfigService configs;
    private final DriverAdminService drivers;
    private final PiPipeconfService pipeconfs;
    private final TaskQueue registrations;

    // Of each switch's last session on this node.
    private final Map<DeviceId, P4Tables> tables = new ConcurrentHashMap<>();
    private final Map<DeviceId, P4Ports> ports = new ConcurrentHashMap<>();

    private final Map<DeviceId, TaskQueue> writes = new ConcurrentHashMap<>();

    private DeviceListener onDevice = event -> {};
    private NetworkConfigListener onConfig = event -> {};
    private DriverListener onDriver = event -> {};
    private volatile @Nullable P4Runtime runtime;
    private @Nullable PipeconfRegistration registration;
    private boolean closed;

    /**
     * @param holdingTime gives the campus's Holding Time in milliseconds
     */
    public P4Driver(
            NodeId node,
            ApplicationId application,
            Threads threads,
            ServiceDirectory services,
            ReloadTurn turn,
            LongSupplier holdingTime) {
        this.node = node;
        this.application = application;
        this.threads = threads;
        this.services = services;
        this.turn = turn;
        this.holdingTime = holdingTime;
        devices = services.get(DeviceService.class);
        configs = services.get(NetworkConfigService.class);
        drivers = services.get(DriverAdminService.class);
        pipeconfs = services.get(PiPipeconfService.class);
        registrations = threads.queue(Threads.Pool.IO);
    }

    @Override
    public Pipeline pipeline() {
        return pipeline;
    }

    @Override
    public void start(Listener listener) {
        onDevice =
                event -> {
                    P4Ports known = ports.get(event.subject().id());
                    if (known != null && event.port() != null) {
                        known.deviceEvent(event);
                    }
                };
        onConfig =
                event -> {
                    P4Ports known = ports.get(event.subject());
                    if (known != null && event.configClass() == PortDescriptionsConfig.class) {
                        known.configChanged(
                                event.type() == NetworkConfigEvent.Type.CONFIG_REMOVED
                                        ? null
                                        : (PortDescriptionsConfig) event.config().orElse(null));
                    }
                };
        devices.addListener(onDevice);
        configs.addListener(onConfig);
        Runnable registerSoon = registrations.coalescing(() -> register(listener));
        onDriver = event -> registerSoon.run();
        drivers.addListener(onDriver);
        registerSoon.run();
    }

    private synchronized void register(Listener listener) {
        if (closed
                || drivers.getDrivers().stream().map(Driver::name).noneMatch(BASE_DRIVER::equals)) {
            return;
        }
        if (registration == null) {
            P4Runtime made = new P4Runtime(services, application, listener);
            registration =
                    new PipeconfRegistration(
                            services,
                            made.pipeconf(),
                            () -> new ProgramLoader(made, this::ownTerm),
                            () ->
                                    new PortStatisticsReader(
                                            made.info(), this::opened, devices::getPorts),
                            packet -> send(tables.get(packet.sendThrough()), packet));
            runtime = made;
        }
        registration.register();
    }

    private Optional<P4RuntimeSwitch> opened(DeviceId device) {
        return Optional.ofNullable(tables.get(device)).flatMap(P4Tables::opened);
    }

    private OptionalLong ownTerm(DeviceId device) {
        MastershipTerm term = services.get(MastershipTermService.class).getMastershipTerm(device);
        return term != null && node.equals(term.master())
                ? OptionalLong.of(term.termNumber())
                : OptionalLong.empty();
    }

    private static void send(@Nullable P4Tables session, OutboundPacket packet) {
        try {
            if (session != null) {
                session.send(packet);
            }
        } catch (RuntimeException e) {
            // The switch has just left, and the frames for others must still go.
            LOG.debug("A frame for {} is lost", packet.sendThrough(), e);
        }
    }

    @Override
    @SuppressWarnings("deprecation") // Its successor answers only while the pipeconf is registered.
    public boolean handles(Device device) {
        return pipeconfs
                .ofDevice(device.id())
                .filter(id -> id.id().equals(Pipeconf.ID))
                .isPresent();
    }

    @Override
    public boolean isReady(Device device) {
        return runtime != null;
    }

    @Override
    public Map<DeviceId, Problem> survey(Predicate<DeviceId> inCampus) {
        if (runtime != null) {
            for (Device device : devices.getDevices()) {
                if ("device".equals(device.id().uri().getScheme()) && handles(device)) {
                    P4RuntimeSwitch.reconnect(services, device.id());
                }
            }
        }
        return Map.of();
    }

    @Override
    public Connection connect(SessionKey key, Worker worker, BooleanSupplier isStillMaster) {
        DeviceId device = key.device();
        // An earlier release wrote its groups through ONOS, as it did the rules that are now
        // purged.
        services.get(GroupService.class).purgeGroupEntries(device);
        ProgramReload reload = new ProgramReload(device, turn, threads::now, holdingTime);
        P4Tables own =
                new P4Tables(
                        requireNonNull(runtime),
                        key,
                        reload,
                        writes.computeIfAbsent(device, id -> threads.queue(Threads.Pool.IO)),
                        worker,
                        isStillMaster);
        tables.put(device, own);
        P4Ports ownPorts =
                new P4Ports(
                        device,
                        devices,
                        new ConfiguredPorts(configs, device, BASE_DRIVER, threads::now),
                        requireNonNull(runtime).listener());
        ports.put(device, ownPorts);
        ownPorts.refresh();
        return new Connection() {
            @Override
            public List<SwitchPort> ports() {
                return ownPorts.all();
            }

            @Override
            public void emit(OutboundPacket packet) {
                send(own, packet);
            }

            @Override
            public boolean runsPipeline() {
                return own.isOpen();
            }

            @Override
            public Optional<SwitchTables> ownTables() {
                return Optional.of(own);
            }

            @Override
            public Optional<DeviceId> awaitedReload() {
                return reload.awaited();
            }

            @Override
            public void setInStep(boolean holdsPlan) {
                reload.setInStep(holdsPlan);
            }

            @Override
            public void maintain(boolean inService) {
                reload.maintain();
                ownPorts.refresh();
            }
        };
    }

    @Override
    public synchronized void close() {
        closed = true;
        devices.removeListener(onDevice);
        configs.removeListener(onConfig);
        drivers.removeListener(onDriver);
        registrations.close();
        writes.values().forEach(TaskQueue::close);
        tables.clear();
        if (registration != null) {
            registration.close();
        }
    }
}
