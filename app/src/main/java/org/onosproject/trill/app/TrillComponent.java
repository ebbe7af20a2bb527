package org.onosproject.trill.app;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.onlab.osgi.DefaultServiceDirectory;
import org.onlab.osgi.ServiceDirectory;
import org.onosproject.app.ApplicationService;
import org.onosproject.app.ApplicationState;
import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.cluster.ClusterMetadataService;
import org.onosproject.cluster.ClusterService;
import org.onosproject.cluster.LeadershipService;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreService;
import org.onosproject.event.EventDeliveryService;
import org.onosproject.event.EventListener;
import org.onosproject.event.ListenerService;
import org.onosproject.mastership.MastershipService;
import org.onosproject.mastership.MastershipTermService;
import org.onosproject.net.DeviceId;
import org.onosproject.net.config.NetworkConfigRegistry;
import org.onosproject.net.device.DeviceEvent;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.driver.DriverAdminService;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.net.group.GroupService;
import org.onosproject.net.host.HostProviderRegistry;
import org.onosproject.net.host.HostService;
import org.onosproject.net.intent.IntentExtensionService;
import org.onosproject.net.intent.IntentInstallCoordinator;
import org.onosproject.net.intent.IntentService;
import org.onosproject.net.intent.IntentStore;
import org.onosproject.net.intent.WorkPartitionService;
import org.onosproject.net.meter.MeterService;
import org.onosproject.net.neighbour.NeighbourResolutionService;
import org.onosproject.net.packet.PacketProcessor;
import org.onosproject.net.packet.PacketService;
import org.onosproject.net.pi.service.PiPipeconfService;
import org.onosproject.store.cluster.messaging.ClusterCommunicationService;
import org.onosproject.store.service.StorageService;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.app.agent.LacpSender;
import org.onosproject.trill.app.agent.LacpSenderElection;
import org.onosproject.trill.app.agent.LeaderUplink;
import org.onosproject.trill.app.agent.Membership;
import org.onosproject.trill.app.agent.SessionEvents;
import org.onosproject.trill.app.agent.SessionFactory;
import org.onosproject.trill.app.agent.SessionManager;
import org.onosproject.trill.app.agent.SwitchAgent;
import org.onosproject.trill.app.agent.SwitchDriver;
import org.onosproject.trill.app.agent.SwitchDrivers;
import org.onosproject.trill.app.agent.TermFence;
import org.onosproject.trill.app.agent.openflow.OpenFlowConnections;
import org.onosproject.trill.app.agent.openflow.OpenFlowDriver;
import org.onosproject.trill.app.agent.p4.P4Driver;
import org.onosproject.trill.app.cluster.Channels;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.cluster.LeaderElection;
import org.onosproject.trill.app.cluster.LeaderRpc;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.compat.ExtraneousRules;
import org.onosproject.trill.app.compat.FlowBackups;
import org.onosproject.trill.app.compat.FlowImport;
import org.onosproject.trill.app.compat.FlowPollSchedule;
import org.onosproject.trill.app.compat.FlowStoreAccess;
import org.onosproject.trill.app.compat.FlowStorePurge;
import org.onosproject.trill.app.compat.GroupListings;
import org.onosproject.trill.app.compat.IntentBroadcast;
import org.onosproject.trill.app.compat.IntentSubmissions;
import org.onosproject.trill.app.compat.MeterListings;
import org.onosproject.trill.app.compat.PacketInClassifierReset;
import org.onosproject.trill.app.concurrent.ThreadPools;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.counters.CounterService;
import org.onosproject.trill.app.leader.DryRun;
import org.onosproject.trill.app.leader.HostPublisher;
import org.onosproject.trill.app.leader.LeaderAnswers;
import org.onosproject.trill.app.leader.LeaderCandidate;
import org.onosproject.trill.app.leader.LeaderFactory;
import org.onosproject.trill.app.leader.OnosChecks;
import org.onosproject.trill.app.leader.OnosUpkeep;
import org.onosproject.trill.app.leader.ShadowedApplications;
import org.onosproject.trill.app.northbound.CatalogManager;
import org.onosproject.trill.app.northbound.ChangeStream;
import org.onosproject.trill.app.northbound.ConvergenceWaiter;
import org.onosproject.trill.app.northbound.IsisKeyManager;
import org.onosproject.trill.app.northbound.NetworkConfigMirror;
import org.onosproject.trill.app.northbound.OperatorActions;
import org.onosproject.trill.app.northbound.TenantManager;
import org.onosproject.trill.app.northbound.TrillManager;
import org.onosproject.trill.app.northbound.ViewWatcher;
import org.onosproject.trill.app.northbound.intent.TenantIntents;
import org.onosproject.trill.app.store.IntentReceipts;
import org.onosproject.trill.app.store.Stores;
import org.onosproject.trill.onos.leader.CampusDocument;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.log.LogReaderService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Builds the application on one node from ONOS's services, and starts it. Stopping it leaves the
 * switches as they are.
 */
@Component(
        immediate = true,
        service = {})
@SuppressWarnings("NullAway.Init") // ONOS sets the services, and start() the rest.
public final class TrillComponent {
    private static final Logger LOG = LoggerFactory.getLogger(TrillComponent.class);
    private static final String APPLICATION = "org.onosproject.trill";

    @Reference ApplicationService applications;
    @Reference ClusterService cluster;
    @Reference ClusterMetadataService clusterMetadata;
    @Reference ClusterCommunicationService messaging;
    @Reference ComponentConfigService settings;
    @Reference CoreService core;
    @Reference DeviceService devices;
    @Reference EventDeliveryService dispatcher;
    @Reference FlowRuleService flows;
    @Reference FlowRuleStore flowStore;
    @Reference GroupService groups;
    @Reference HostProviderRegistry hostProviders;
    @Reference HostService hosts;
    @Reference IntentService intents;
    @Reference IntentExtensionService intentExtensions;
    @Reference IntentInstallCoordinator intentCoordinator;
    @Reference IntentStore intentStore;
    @Reference LeadershipService leadership;
    @Reference LogReaderService logReader;
    @Reference MastershipService mastership;
    @Reference MastershipTermService mastershipTerms;
    @Reference MeterService meters;
    @Reference NeighbourResolutionService neighbours;
    @Reference NetworkConfigRegistry networkConfig;
    @Reference PacketService packets;
    @Reference StorageService storage;
    @Reference WorkPartitionService workPartitions;

    // The P4 driver finds these in the directory, and must not start before them.
    @Reference DriverAdminService driverRegistry;
    @Reference PiPipeconfService pipeconfs;

    /** The last to start is the first to stop. */
    private final Deque<AutoCloseable> started = new ArrayDeque<>();

    private ApplicationId application;
    private NodeId node;
    private Threads threads;
    private Stores stores;
    private Channels channels;
    private LeaderElection election;
    private NetworkConfigMirror mirror;
    private ExtraneousRules extraneousRules;
    private FlowImport flowImport;
    private FlowBackups flowBackups;

    @Activate
    void activate(BundleContext context) {
        try {
            start(context, keep(new ThreadPools()), new DefaultServiceDirectory());
        } catch (RuntimeException e) {
            deactivate();
            throw e;
        }
        LOG.info("Started");
    }

    void start(BundleContext context, Threads threads, ServiceDirectory services) {
        this.threads = threads;
        application = core.registerApplication(APPLICATION);
        node = cluster.getLocalNode().id();
        // It is never unregistered. ONOS would put the document aside for the whole cluster, and
        // bring it back, however old it had become, when this node starts again.
        networkConfig.registerConfigFactory(CampusDocument.factory());

        stores = new Stores(storage, threads);
        started.push(keep(stores.config()).start()::run);
        mirror = new NetworkConfigMirror(networkConfig, application, stores.config());
        adaptFlowService(context);
        channels = keep(new Channels(messaging, node, threads));
        election = keep(new LeaderElection(leadership, node, threads));
        EventLog events = keep(new EventLog(dispatcher, stores, threads));
        events.start();
        LeaderRpc rpc = new LeaderRpc(messaging, node, threads, election);
        ConvergenceWaiter convergence =
                keep(new ConvergenceWaiter(threads, stores.config(), rpc, channels.convergence));
        // The P4 driver comes last, because it asks the storage whether a device is its own.
        SwitchDrivers drivers =
                new SwitchDrivers(
                        new OpenFlowDriver(
                                threads,
                                services,
                                devices,
                                mastership,
                                flows,
                                packets,
                                new PacketInClassifierReset(networkConfig, stores.settings()),
                                logReader,
                                new FlowPollSchedule(threads::now, this::stationAge)),
                        new P4Driver(
                                node,
                                application,
                                threads,
                                services,
                                stores.reloads(),
                                this::holdingTime));

        CounterService counters =
                keep(new CounterService(node, threads, devices, stores.config(), channels, rpc));
        counters.start();
        startAgent(drivers, services);
        LeaderCandidate candidate =
                startLeader(
                        context.getBundle().getVersion().toString(),
                        drivers,
                        events,
                        counters,
                        convergence);
        // Calls stop before the leader does, so that none waits for a successor.
        keep(rpc).serve(candidate::handlers);
        election.start();
        startNorthbound(context, events, rpc, convergence);
    }

    private long holdingTime() {
        return stores.config().known().orElseThrow().catalog().settings().holdingTime().toMillis();
    }

    private long stationAge() {
        return stores.config()
                .known()
                .map(state -> state.catalog().settings().stationAge().toMillis())
                .orElse(Long.MAX_VALUE);
    }

    /** Whether the device is a switch of the campus whose groups and meters ONOS polls. */
    private boolean isPolled(DeviceId device) {
        return "of".equals(device.uri().getScheme())
                && stores.config()
                        .known()
                        .filter(state -> !state.rulesRemoved() && state.catalog().includes(device))
                        .isPresent();
    }

    private void adaptFlowService(BundleContext context) {
        ServiceReference<?> service = context.getServiceReference(FlowRuleService.class);
        ServiceReference<?> store = context.getServiceReference(FlowRuleStore.class);
        // A component's service properties change only once the component has taken them in.
        extraneousRules =
                new ExtraneousRules(
                        settings,
                        service::getProperty,
                        stores.settings(),
                        () -> stores.currentTerm() > 0);
        try {
            extraneousRules.start();
        } catch (UnavailableException e) {
            LOG.warn("ONOS's settings are left to the leader", e);
        }
        flowImport =
                keep(new FlowImport(context.getService(service), extraneousRules::areImported));
        flowBackups = new FlowBackups(context.getService(store), store::getProperty);
    }

    private void startAgent(SwitchDrivers drivers, ServiceDirectory services) {
        LeaderUplink uplink = keep(new LeaderUplink(node, threads, election, channels));
        TermFence fence = new TermFence(stores::currentTerm);
        FlowStoreAccess entries =
                new FlowStoreAccess(application, core, flows, flowStore, flowImport);
        keep(new GroupListings(application, this::isPolled, threads::now)).start(groups);
        MeterListings meterListings = keep(new MeterListings(meters, application, this::isPolled));
        meterListings.start();
        SessionFactory factory =
                keep(
                        new SessionFactory(
                                threads,
                                mastershipTerms,
                                entries,
                                groups,
                                meterListings.service(),
                                stores.meters(),
                                fence,
                                channels.counters::sendToAll,
                                uplink::send));
        FlowStorePurge purge = keep(new FlowStorePurge(threads, flows, entries));
        SessionManager sessions =
                keep(
                        new SessionManager(
                                node,
                                threads,
                                devices,
                                mastership,
                                mastershipTerms,
                                drivers,
                                factory,
                                new Membership(
                                        stores.config()::known,
                                        mirror::choosesSwitches,
                                        stores.meters()),
                                purge,
                                flowBackups,
                                uplink::send));
        LacpSender lacp = startLacp(sessions, services);
        channels.updates.listen(keep(new SwitchAgent(threads, sessions, fence, lacp))::receive);
        election.onChange(sessions::reportAll);
        started.push(stores.config().listen(sessions::configChanged)::run);

        SessionEvents events = new SessionEvents(application, sessions, uplink);
        listen(flows, events);
        // After the advisors, so that ONOS's own link and host discovery see every frame.
        packets.addProcessor(events, PacketProcessor.director(0));
        started.push(() -> packets.removeProcessor(events));
        sessions.start(events);
    }

    private LacpSender startLacp(SessionManager sessions, ServiceDirectory services) {
        LacpSenderElection senders =
                keep(
                        new LacpSenderElection(
                                node,
                                threads,
                                channels.heartbeats,
                                () -> cluster.getNodes().size(),
                                stores::currentTerm));
        LacpSender lacp =
                keep(new LacpSender(threads, sessions, new OpenFlowConnections(services), senders));
        lacp.start();
        return lacp;
    }

    private LeaderCandidate startLeader(
            String release,
            SwitchDrivers drivers,
            EventLog events,
            CounterService counters,
            ConvergenceWaiter convergence) {
        ShadowedApplications shadowed =
                new ShadowedApplications(this::isActive, packets, intentStore, neighbours);
        OnosChecks checks =
                new OnosChecks(
                        this::isActive,
                        shadowed,
                        mirror::problem,
                        List.of(extraneousRules::problem, flowBackups::problem));
        DryRun dryRun =
                new DryRun(
                        application,
                        device ->
                                Optional.ofNullable(devices.getDevice(device))
                                        .flatMap(drivers::of)
                                        .map(SwitchDriver::pipeline));
        LeaderAnswers answers =
                keep(
                        new LeaderAnswers(
                                node,
                                release,
                                threads,
                                events,
                                dryRun,
                                counters,
                                checks::problems));
        OnosUpkeep upkeep =
                new OnosUpkeep(
                        threads,
                        extraneousRules,
                        shadowed,
                        keep(HostPublisher.start(hostProviders, hosts)));
        LeaderFactory factory =
                new LeaderFactory(
                        threads,
                        stores,
                        channels,
                        events,
                        answers,
                        upkeep,
                        this::isFromMaster,
                        mirror::reconcile,
                        convergence::convergedVersion);
        LeaderCandidate candidate =
                keep(new LeaderCandidate(node, threads, stores, election, events, factory));

        started.push(stores.config().listen(candidate::configChanged)::run);
        started.push(stores.keys().listen(candidate::keysChanged)::run);
        started.push(stores.config().listenToMirror(candidate::configChanged)::run);
        listen(
                networkConfig,
                event -> {
                    if (CampusDocument.class.equals(event.configClass())) {
                        candidate.configChanged();
                    }
                });
        listen(
                devices,
                event -> {
                    DeviceId device = event.subject().id();
                    if (event.type() == DeviceEvent.Type.DEVICE_REMOVED) {
                        candidate.switchRemoved(device);
                    } else if (event.type() == DeviceEvent.Type.DEVICE_AVAILABILITY_CHANGED
                            && !devices.isAvailable(device)) {
                        candidate.switchDisconnected(device);
                    }
                });
        candidate.start(channels);
        return candidate;
    }

    private boolean isActive(String name) {
        ApplicationId id = applications.getId(name);
        return id != null && applications.getState(id) == ApplicationState.ACTIVE;
    }

    /** Only its master speaks for a switch, but one that cannot connect has none. */
    private boolean isFromMaster(SwitchStatus status) {
        return status.master().equals(mastership.getMasterFor(status.device()))
                || (status.state() == SwitchStatus.State.UNSUPPORTED
                        && !devices.isAvailable(status.device()));
    }

    private void startNorthbound(
            BundleContext context, EventLog events, LeaderRpc rpc, ConvergenceWaiter convergence) {
        ChangeStream stream = keep(new ChangeStream(threads, stores.config(), events));
        CatalogService catalog =
                keep(new CatalogManager(threads, stores.config(), rpc, convergence, stream));
        TrillAdminService trill =
                new TrillManager(
                        stores.config(),
                        catalog,
                        rpc,
                        events,
                        convergence,
                        keep(new ViewWatcher(threads, rpc, stores.config(), events)),
                        new OperatorActions(threads, rpc, stores.config(), events),
                        new IsisKeyManager(threads, stores, events));
        TenantService tenants = new TenantManager(stores.config(), trill, rpc, convergence);
        startIntents(catalog, tenants, events);
        register(context, catalog, CatalogService.class);
        register(context, tenants, TenantService.class);
        register(context, trill, TrillService.class, TrillAdminService.class);
    }

    private void startIntents(CatalogService catalog, TenantService tenants, EventLog events) {
        TenantIntents tenantIntents =
                keep(
                        new TenantIntents(
                                threads,
                                new TenantIntents.Framework(
                                        core,
                                        intentStore,
                                        intentExtensions,
                                        intentCoordinator,
                                        clusterMetadata.getClusterMetadata(),
                                        node),
                                catalog,
                                tenants,
                                new IntentReceipts(storage),
                                events));
        keep(new IntentSubmissions(
                        intents, intentStore, TenantIntents::isTenant, tenantIntents::storable))
                .start();
        keep(new IntentBroadcast()).start(intentStore, TenantIntents::isTenant);
        listen(intents, tenantIntents::intentChanged);
        listen(workPartitions, event -> tenantIntents.mastersChanged());
        tenantIntents.start();
    }

    private void register(BundleContext context, Object service, Class<?>... types) {
        String[] names = Stream.of(types).map(Class::getName).toArray(String[]::new);
        started.push(context.registerService(names, service, null)::unregister);
    }

    private <L extends EventListener<?>> void listen(ListenerService<?, L> service, L listener) {
        service.addListener(listener);
        started.push(() -> service.removeListener(listener));
    }

    private <T extends AutoCloseable> T keep(T part) {
        started.push(part);
        return part;
    }

    @Deactivate
    void deactivate() {
        while (!started.isEmpty()) {
            try {
                started.pop().close();
            } catch (Exception e) {
                LOG.warn("A part did not stop cleanly", e);
            }
        }
        LOG.info("Stopped");
    }
}
