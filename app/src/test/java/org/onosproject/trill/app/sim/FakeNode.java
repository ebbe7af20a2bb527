package org.onosproject.trill.app.sim;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.Dictionary;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.onlab.packet.ChassisId;
import org.onlab.packet.IpAddress;
import org.onosproject.app.ApplicationService;
import org.onosproject.cfg.ConfigProperty;
import org.onosproject.cluster.ClusterMetadata;
import org.onosproject.cluster.ControllerNode;
import org.onosproject.cluster.DefaultControllerNode;
import org.onosproject.cluster.Leadership;
import org.onosproject.cluster.NodeId;
import org.onosproject.cluster.RoleInfo;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.event.Event;
import org.onosproject.event.EventSink;
import org.onosproject.mastership.MastershipTerm;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.DefaultAnnotations;
import org.onosproject.net.DefaultDevice;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.config.Config;
import org.onosproject.net.config.ConfigFactory;
import org.onosproject.net.driver.Driver;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.net.group.GroupService;
import org.onosproject.net.host.HostProviderRegistry;
import org.onosproject.net.host.HostService;
import org.onosproject.net.intent.IntentCompiler;
import org.onosproject.net.intent.IntentData;
import org.onosproject.net.intent.IntentInstaller;
import org.onosproject.net.intent.Key;
import org.onosproject.net.meter.MeterService;
import org.onosproject.net.meter.MeterStore;
import org.onosproject.net.neighbour.NeighbourResolutionService;
import org.onosproject.net.packet.PacketService;
import org.onosproject.net.pi.model.PiPipeconfId;
import org.onosproject.net.provider.ProviderId;
import org.onosproject.openflow.controller.OpenFlowController;
import org.onosproject.store.cluster.messaging.ClusterCommunicationService;
import org.onosproject.store.service.StorageService;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.ImmutableTenantEndpoint;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.Tenants;
import org.onosproject.trill.app.Components;
import org.onosproject.trill.onos.leader.CampusDocument;
import org.osgi.framework.Bundle;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.Version;
import org.osgi.service.cm.Configuration;

/**
 * One ONOS node with the whole application in it. Most of its public methods are those of ONOS's
 * smaller services.
 */
public final class FakeNode {
    private static final ApplicationId APPLICATION =
            new DefaultApplicationId(7, "org.onosproject.trill");

    public final NodeId id;
    public final Simulation.NodeThreads threads;
    public final FakeMessaging messaging;
    public final FakeSouthbound southbound;
    public final FakeConnection connection;

    /**
     * Runs before each of this node's calls to the storage. See {@link FakeStorage#open(Consumer)}.
     */
    public Consumer<String> beforeStorageCall = call -> {};

    public Runnable beforeElectionCall = () -> {};
    public TrillAdminService trill;
    public TenantService tenants;
    public CatalogService catalog;

    final List<org.onosproject.event.EventListener<?>> listeners = new ArrayList<>();
    private final FakeCluster cluster;
    private AutoCloseable application;

    FakeNode(FakeCluster cluster, NodeId id) {
        this.cluster = cluster;
        this.id = id;
        threads = cluster.time.newThreads();
        messaging = new FakeMessaging(cluster, this);
        southbound = new FakeSouthbound(cluster, this);
        connection = new FakeConnection(cluster, this);
    }

    void start() {
        application = Components.start(this::service, threads);
    }

    /** Stores a tenant with one endpoint, on {@link FakeSwitch#PORT}. Gives the new version. */
    public long addTenant(String name, int vlan) {
        Tenant tenant =
                ImmutableTenant.builder()
                        .name(name)
                        .addEndpoints(ImmutableTenantEndpoint.of(FakeSwitch.PORT, vlan, false))
                        .build();
        return trill.changeConfig(stored -> Tenants.put(stored, tenant)).version();
    }

    /** Deactivates the application. */
    public void stop() throws Exception {
        application.close();
    }

    private Object service(Class<?> type) {
        if (type == StorageService.class) {
            return cluster.storage.service(call -> beforeStorageCall.accept(call));
        }
        if (Set.of(FlowRuleService.class, FlowRuleStore.class, PacketService.class)
                .contains(type)) {
            return Fakes.of(type, southbound);
        }
        if (Set.of(
                        ApplicationService.class,
                        HostService.class,
                        HostProviderRegistry.class,
                        NeighbourResolutionService.class)
                .contains(type)) {
            return Fakes.of(type, cluster.neighbours);
        }
        if (type == OpenFlowController.class) {
            return Fakes.of(type, connection);
        }
        if (Set.of(GroupService.class, MeterService.class, MeterStore.class).contains(type)) {
            return Fakes.of(type, cluster.device);
        }
        return Fakes.of(type, type == ClusterCommunicationService.class ? messaging : this);
    }

    public void addListener(org.onosproject.event.EventListener<?> listener) {
        listeners.add(listener);
    }

    // OSGi and the core.

    public ServiceReference<?> getServiceReference(Class<?> type) {
        return Fakes.of(ServiceReference.class, this);
    }

    public Object getService(ServiceReference<?> reference) {
        return southbound.service;
    }

    public Bundle getBundle() {
        return Fakes.of(Bundle.class, this);
    }

    public Version getVersion() {
        return new Version(1, 2, 3);
    }

    public ConfigProperty getProperty(String component, String name) {
        return ConfigProperty.defineProperty(
                name, ConfigProperty.Type.STRING, cluster.settings.getOrDefault(name, ""), "");
    }

    public Object getProperty(String name) {
        return cluster.settings.get(name);
    }

    public Configuration getConfiguration(String pid, String location) {
        return Fakes.of(Configuration.class, this);
    }

    /** Karaf's logging has no settings. */
    public Dictionary<String, Object> getProperties() {
        return null;
    }

    public void unsetProperty(String component, String name) {
        cluster.settings.remove(name);
    }

    public void preSetProperty(String component, String name, String value, boolean override) {
        cluster.settings.putIfAbsent(name, value);
    }

    public ServiceRegistration<?> registerService(
            String[] names, Object service, Dictionary<String, ?> properties) {
        if (service instanceof TenantService) {
            tenants = (TenantService) service;
        } else if (service instanceof CatalogService) {
            catalog = (CatalogService) service;
        } else {
            trill = (TrillAdminService) service;
        }
        return Fakes.of(ServiceRegistration.class, this);
    }

    public void unregister() {}

    public ApplicationId registerApplication(String name) {
        return APPLICATION;
    }

    public ApplicationId getAppId(Short number) {
        return cluster.neighbours.withId(number);
    }

    public void addSink(Class<?> type, EventSink<?> sink) {}

    public void removeSink(Class<?> type) {}

    public void post(Event<?, ?> event) {}

    // The cluster.

    public ControllerNode getLocalNode() {
        return new DefaultControllerNode(id, IpAddress.valueOf("127.0.0.1"));
    }

    public Set<ControllerNode> getNodes() {
        return cluster.nodes.stream().map(FakeNode::getLocalNode).collect(toImmutableSet());
    }

    public ClusterMetadata getClusterMetadata() {
        return new ClusterMetadata("test", getLocalNode(), Set.of(), Set.of(getLocalNode()));
    }

    public Leadership runForLeadership(String topic) {
        beforeElectionCall.run();
        return cluster.leadership(topic);
    }

    public void withdraw(String topic) {}

    // The network configuration.

    public void registerConfigFactory(ConfigFactory<?, ?> factory) {}

    public Class<?> getConfigClass(String subjectClass, String key) {
        return null;
    }

    public Config<?> getConfig(Object subject, Class<?> type) {
        return cluster.networkConfig;
    }

    public Config<?> addConfig(Object subject, Class<?> type) {
        return cluster.networkConfig;
    }

    public Config<?> applyConfig(Object subject, Class<?> type, JsonNode document) {
        cluster.networkConfig = new CampusDocument();
        cluster.networkConfig.init(
                APPLICATION, CampusDocument.KEY, document, new ObjectMapper(), null);
        return cluster.networkConfig;
    }

    // The switch and its master.

    public Device getDevice(DeviceId device) {
        return new DefaultDevice(
                ProviderId.NONE,
                device,
                Device.Type.SWITCH,
                "",
                "",
                "",
                "",
                new ChassisId(),
                DefaultAnnotations.builder().set(AnnotationKeys.PROTOCOL, "OF_13").build());
    }

    public Iterable<Device> getDevices() {
        return cluster.connected ? List.of(getDevice(FakeSwitch.ID)) : List.of();
    }

    public Iterable<Device> getAvailableDevices() {
        return getDevices();
    }

    public boolean isAvailable(DeviceId device) {
        return cluster.connected;
    }

    /** ONOS has no driver of P4 switches. */
    public Set<Driver> getDrivers() {
        return Set.of();
    }

    public Optional<PiPipeconfId> ofDevice(DeviceId device) {
        return Optional.empty();
    }

    public MastershipTerm getMastershipTerm(DeviceId device) {
        return cluster.mastership;
    }

    public NodeId getMasterFor(DeviceId device) {
        return cluster.mastership.master();
    }

    public RoleInfo getNodesFor(DeviceId device) {
        return new RoleInfo(getMasterFor(device), List.of());
    }

    // ONOS's intent framework, which has no intents and gives this node no keys.

    public Map<Class<?>, IntentCompiler<?>> getCompilers() {
        return compilers;
    }

    public void registerCompiler(Class<?> type, IntentCompiler<?> compiler) {
        compilers.put(type, compiler);
    }

    public void unregisterCompiler(Class<?> type) {
        compilers.remove(type);
    }

    public IntentInstaller<?> getInstaller(Class<?> type) {
        return installers.get(type);
    }

    public void registerInstaller(Class<?> type, IntentInstaller<?> installer) {
        installers.put(type, installer);
    }

    public void unregisterInstaller(Class<?> type) {
        installers.remove(type);
    }

    public Iterable<IntentData> getIntentData(boolean localOnly, long olderThan) {
        return List.of();
    }

    public boolean isMaster(Key key) {
        return false;
    }

    private final Map<Class<?>, IntentCompiler<?>> compilers = new HashMap<>();
    private final Map<Class<?>, IntentInstaller<?>> installers = new HashMap<>();
}
