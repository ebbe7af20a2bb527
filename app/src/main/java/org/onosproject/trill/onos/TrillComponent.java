package org.onosproject.trill.onos;

import java.util.ArrayDeque;
import java.util.Deque;
import org.onosproject.app.ApplicationService;
import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.cluster.ClusterService;
import org.onosproject.cluster.LeadershipService;
import org.onosproject.core.CoreService;
import org.onosproject.event.EventDeliveryService;
import org.onosproject.mastership.MastershipService;
import org.onosproject.mastership.MastershipTermService;
import org.onosproject.net.config.NetworkConfigRegistry;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.net.group.GroupService;
import org.onosproject.net.meter.MeterService;
import org.onosproject.net.packet.PacketService;
import org.onosproject.net.pi.service.PiPipeconfService;
import org.onosproject.net.pi.service.PiPipeconfWatchdogService;
import org.onosproject.store.cluster.messaging.ClusterCommunicationService;
import org.onosproject.store.service.StorageService;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.onos.base.ExtraneousRules;
import org.onosproject.trill.onos.base.FlowBackups;
import org.onosproject.trill.onos.base.ImmutableOnos;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Pipelines;
import org.onosproject.trill.onos.cluster.Channels;
import org.onosproject.trill.onos.cluster.Election;
import org.onosproject.trill.onos.cluster.LeaderLine;
import org.onosproject.trill.onos.leader.CampusDocument;
import org.onosproject.trill.onos.leader.EventLog;
import org.onosproject.trill.onos.leader.Leader;
import org.onosproject.trill.onos.leader.LeaderCalls;
import org.onosproject.trill.onos.master.Master;
import org.onosproject.trill.onos.store.Stores;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.log.LogReaderService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts and stops the application on one node. Stopping it leaves the switches as they are. */
@Component(
        immediate = true,
        service = {})
public final class TrillComponent {
    private static final Logger LOG = LoggerFactory.getLogger(TrillComponent.class);
    private static final String APPLICATION = "org.onosproject.trill";

    @Reference private ApplicationService applications;
    @Reference private ClusterService cluster;
    @Reference private ClusterCommunicationService messaging;
    @Reference private ComponentConfigService settings;
    @Reference private CoreService core;
    @Reference private DeviceService devices;
    @Reference private EventDeliveryService events;
    @Reference private FlowRuleService flows;
    @Reference private FlowRuleStore flowStore;
    @Reference private GroupService groups;
    @Reference private LeadershipService leadership;
    @Reference private LogReaderService logReader;
    @Reference private MastershipService mastership;
    @Reference private MastershipTermService mastershipTerms;
    @Reference private MeterService meters;
    @Reference private NetworkConfigRegistry networkConfig;
    @Reference private PacketService packets;
    @Reference private PiPipeconfService pipeconfs;
    @Reference private PiPipeconfWatchdogService pipeconfWatchdog;
    @Reference private StorageService storage;

    /** The last to start is the first to stop. */
    private final Deque<AutoCloseable> started = new ArrayDeque<>();

    @Activate
    void activate(BundleContext context) {
        try {
            TrillAdminService service = start(onos(context));
            String[] names = {TrillService.class.getName(), TrillAdminService.class.getName()};
            started.push(context.registerService(names, service, null)::unregister);
        } catch (RuntimeException e) {
            deactivate();
            throw e;
        }
        LOG.info("Started");
    }

    private TrillAdminService start(Onos onos) {
        onos.extraneousRules().allow();
        onos.flowBackups().forbid();
        // It is never unregistered. ONOS would put the document aside for the whole cluster, and
        // bring it back, however old it had become, when this node starts again.
        networkConfig.registerConfigFactory(CampusDocument.factory());

        Stores stores = new Stores(storage);
        Pipelines pipelines = new Pipelines(pipeconfs, pipeconfWatchdog);
        Channels channels = keep(new Channels(onos));
        Election election = keep(new Election(onos));
        EventLog log = keep(new EventLog(onos, channels));
        Master master = keep(new Master(onos, stores, pipelines, election, channels));
        Leader leader = keep(new Leader(onos, stores, pipelines, election, channels, log));
        LeaderLine line =
                keep(new LeaderLine(onos, election, leader, CampusViews.class, LeaderCalls.class));
        LeaderCalls calls = line.proxy(LeaderCalls.class);
        Confirmations confirmations = keep(new Confirmations(calls::progress));

        log.start();
        master.start();
        leader.start();
        line.start();
        election.start();
        confirmations.start();
        return new Administration(stores.config(), calls, log, confirmations)
                .with(line.proxy(CampusViews.class));
    }

    private <T extends AutoCloseable> T keep(T part) {
        started.push(part);
        return part;
    }

    private Onos onos(BundleContext context) {
        // A component's service properties change only once the component has taken them in.
        ServiceReference<FlowRuleService> flowService =
                context.getServiceReference(FlowRuleService.class);
        ServiceReference<FlowRuleStore> store = context.getServiceReference(FlowRuleStore.class);
        return ImmutableOnos.builder()
                .application(core.registerApplication(APPLICATION))
                .node(cluster.getLocalNode().id())
                .core(core)
                .applications(applications)
                .messaging(messaging)
                .leadership(leadership)
                .mastership(mastership)
                .mastershipTerms(mastershipTerms)
                .devices(devices)
                .flows(flows)
                .flowStore(flowStore)
                .groups(groups)
                .meters(meters)
                .packets(packets)
                .networkConfig(networkConfig)
                .events(events)
                .log(logReader)
                .extraneousRules(new ExtraneousRules(settings, flowService::getProperty))
                .flowBackups(new FlowBackups(settings, store::getProperty))
                .build();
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
