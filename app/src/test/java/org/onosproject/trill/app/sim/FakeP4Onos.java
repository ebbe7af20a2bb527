package org.onosproject.trill.app.sim;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Iterables;
import io.grpc.ManagedChannel;
import java.math.BigInteger;
import java.net.URI;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onlab.osgi.ServiceDirectory;
import org.onlab.packet.ChassisId;
import org.onosproject.event.EventListener;
import org.onosproject.grpc.api.GrpcClient;
import org.onosproject.mastership.MastershipTerm;
import org.onosproject.net.AbstractProjectableModel;
import org.onosproject.net.DefaultAnnotations;
import org.onosproject.net.DefaultDevice;
import org.onosproject.net.DefaultPort;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.Port;
import org.onosproject.net.PortNumber;
import org.onosproject.net.behaviour.PiPipelineProgrammable;
import org.onosproject.net.config.Config;
import org.onosproject.net.config.NetworkConfigEvent;
import org.onosproject.net.config.NetworkConfigListener;
import org.onosproject.net.config.basics.BasicDeviceConfig;
import org.onosproject.net.config.basics.PortDescriptionsConfig;
import org.onosproject.net.driver.Behaviour;
import org.onosproject.net.driver.DefaultDriver;
import org.onosproject.net.driver.DefaultDriverData;
import org.onosproject.net.driver.DefaultDriverHandler;
import org.onosproject.net.driver.Driver;
import org.onosproject.net.driver.DriverProvider;
import org.onosproject.net.driver.DriverService;
import org.onosproject.net.flow.FlowRuleProgrammable;
import org.onosproject.net.group.GroupProgrammable;
import org.onosproject.net.meter.Meter;
import org.onosproject.net.pi.model.PiPipeconf;
import org.onosproject.net.pi.model.PiPipeconfId;
import org.onosproject.net.pi.runtime.PiPacketOperation;
import org.onosproject.net.pi.service.PiPipeconfListener;
import org.onosproject.net.pi.service.PiPipeconfMappingStore;
import org.onosproject.net.pi.service.PiPipeconfService;
import org.onosproject.net.provider.ProviderId;
import org.onosproject.p4runtime.api.P4RuntimeClient;
import org.onosproject.trill.dataplane.p4.Pipeconf;

/**
 * One ONOS node with its P4Runtime bundles, as the P4 driver sees it. Most of its public methods
 * are those of ONOS's services.
 */
public final class FakeP4Onos implements ServiceDirectory {
    public static final String MERGED = "bmv2:" + Pipeconf.ID;

    public final Pipeconfs pipeconfs = new Pipeconfs();
    public final Set<DeviceId> groupsPurged = new HashSet<>();
    public int storageReads;

    /** A device that has looked up its driver, and keeps it. */
    public final Device listed;

    private final Map<DeviceId, FakeP4Switch> switches;
    private final Map<DeviceId, MastershipTerm> terms;
    private final ObjectMapper json = new ObjectMapper();
    private final ObjectNode ports = json.createObjectNode();
    private NetworkConfigListener onConfig;
    private final Set<DriverProvider> providers = new HashSet<>();

    /** It has the driver that ONOS merged for an earlier release. */
    public FakeP4Onos(Map<DeviceId, FakeP4Switch> switches, Map<DeviceId, MastershipTerm> terms) {
        this.switches = switches;
        this.terms = terms;
        Driver parent =
                driver("p4runtime", List.of(), FlowRuleProgrammable.class, GroupProgrammable.class);
        Driver base = driver("bmv2", List.of(parent), PiPipelineProgrammable.class);
        Driver former = driver(MERGED, List.of(parent), PiPipelineProgrammable.class);
        providers.add(() -> Set.of(parent, base));
        providers.add(() -> Set.of(former));
        listed =
                new DefaultDevice(
                        ProviderId.NONE,
                        DeviceId.deviceId("device:listed"),
                        Device.Type.SWITCH,
                        "",
                        "",
                        "",
                        "",
                        new ChassisId()) {
                    @Override
                    protected Driver locateDriver() {
                        return former;
                    }
                };
        AbstractProjectableModel.setDriverService(null, Fakes.unused(DriverService.class));
        assertThat(listed.is(FlowRuleProgrammable.class)).isTrue();
    }

    @SafeVarargs
    private static Driver driver(
            String name, List<Driver> parents, Class<? extends Behaviour>... types) {
        Map<Class<? extends Behaviour>, Class<? extends Behaviour>> behaviours = new HashMap<>();
        for (Class<? extends Behaviour> type : types) {
            behaviours.put(type, type);
        }
        return new DefaultDriver(name, parents, "p4.org", "", "", behaviours, Map.of());
    }

    @Override
    public <T> T get(Class<T> type) {
        if (type == PiPipeconfService.class) {
            return type.cast(pipeconfs);
        }
        return Fakes.of(type, this);
    }

    public <T extends Behaviour> T behaviour(DeviceId device, Class<T> type) {
        Driver driver = getDriver(MERGED);
        return driver.createBehaviour(
                new DefaultDriverHandler(new DefaultDriverData(driver, device)), type);
    }

    // The drivers.

    public Set<Driver> getDrivers() {
        return providers.stream()
                .flatMap(each -> each.getDrivers().stream())
                .collect(toImmutableSet());
    }

    public Driver getDriver(String name) {
        return Iterables.find(getDrivers(), driver -> driver.name().equals(name));
    }

    public Set<DriverProvider> getProviders() {
        return Set.copyOf(providers);
    }

    public void registerProvider(DriverProvider provider) {
        assertThat(getDrivers())
                .as("what ONOS would merge")
                .extracting(Driver::name)
                .doesNotContainAnyElementsOf(
                        Iterables.transform(provider.getDrivers(), Driver::name));
        providers.add(provider);
    }

    public void unregisterProvider(DriverProvider provider) {
        providers.remove(provider);
    }

    // The switches, and the stores that an earlier release used for them.

    public Iterable<Device> getDevices() {
        return List.of(listed);
    }

    /** The store has a port as ONOS leaves it when a connection has broken. */
    public Port getPort(DeviceId device, PortNumber number) {
        return new DefaultPort(
                listed,
                number,
                false,
                DefaultAnnotations.builder().set("portName", "stale").build());
    }

    public List<Port> getPorts(DeviceId device) {
        return List.of(getPort(device, PortNumber.portNumber(1)));
    }

    public void addListener(EventListener<?> listener) {
        if (listener instanceof NetworkConfigListener) {
            onConfig = (NetworkConfigListener) listener;
        }
    }

    /** Describes port 1 of every switch. */
    public void configurePort(String name, boolean enabled) {
        ports.putObject("1")
                .put("number", 1)
                .put("enabled", enabled)
                .putObject("annotations")
                .put("portName", name);
    }

    public void announcePorts(DeviceId device) {
        Config<?> config = getConfig(device, PortDescriptionsConfig.class);
        onConfig.event(
                new NetworkConfigEvent(
                        NetworkConfigEvent.Type.CONFIG_UPDATED,
                        device,
                        config,
                        null,
                        PortDescriptionsConfig.class));
    }

    public MastershipTerm getMastershipTerm(DeviceId device) {
        return terms.get(device);
    }

    public Collection<Meter> getMeters(DeviceId device) {
        return List.of();
    }

    public void purgeGroupEntries(DeviceId device) {
        groupsPurged.add(device);
    }

    public Config<?> getConfig(Object device, Class<?> type) {
        if (type == PortDescriptionsConfig.class) {
            PortDescriptionsConfig described = new PortDescriptionsConfig();
            described.init((DeviceId) device, "ports", ports.deepCopy(), json, null);
            return described;
        }
        BasicDeviceConfig config = new BasicDeviceConfig();
        config.init(
                (DeviceId) device,
                "basic",
                json.createObjectNode()
                        .put("driver", "bmv2")
                        .put("managementAddress", address((DeviceId) device).toString()),
                json,
                null);
        return config;
    }

    private static URI address(DeviceId device) {
        return URI.create("grpc://" + device.uri().getSchemeSpecificPart() + ":9559?device_id=1");
    }

    // gRPC and P4Runtime.

    public Optional<ManagedChannel> get(URI address) {
        return Optional.of(switches.get(DeviceId.deviceId("device:" + address.getHost())));
    }

    public GrpcClient get(DeviceId device) {
        return Fakes.of(P4RuntimeClient.class, new Stream(switches.get(device)));
    }

    /** The stream of ONOS's client. */
    public static final class Stream {
        private final FakeP4Switch device;
        private long electionId;

        Stream(FakeP4Switch device) {
            this.device = device;
        }

        public void setMastership(long id, boolean master, BigInteger newElectionId) {
            electionId = newElectionId.longValueExact();
            device.arbitrate(electionId);
        }

        public boolean isSessionOpen(long id) {
            return electionId > 0;
        }

        public void packetOut(long id, PiPacketOperation packet, PiPipeconf pipeconf) {
            device.framesSent++;
        }
    }

    public PiPipeconfId getPipeconfId(DeviceId device) {
        storageReads++;
        return switches.containsKey(device) ? new PiPipeconfId(Pipeconf.ID) : null;
    }

    /** As ONOS's own, it asks its store at each call. */
    public final class Pipeconfs implements PiPipeconfService {
        private final Map<PiPipeconfId, PiPipeconf> registered = new HashMap<>();
        private final PiPipeconfMappingStore pipeconfMappingStore =
                Fakes.of(PiPipeconfMappingStore.class, FakeP4Onos.this);

        @Override
        public void register(PiPipeconf pipeconf) {
            assertThat(registered.put(pipeconf.id(), pipeconf)).isNull();
        }

        @Override
        public void unregister(PiPipeconfId id) {
            registered.remove(id);
        }

        @Override
        public Iterable<PiPipeconf> getPipeconfs() {
            return registered.values();
        }

        @Override
        public Optional<PiPipeconf> getPipeconf(PiPipeconfId id) {
            return Optional.ofNullable(registered.get(id));
        }

        @Override
        public Optional<PiPipeconf> getPipeconf(DeviceId device) {
            return Optional.ofNullable(pipeconfMappingStore.getPipeconfId(device))
                    .map(registered::get);
        }

        @Override
        @SuppressWarnings("deprecation")
        public Optional<PiPipeconfId> ofDevice(DeviceId device) {
            return Optional.ofNullable(pipeconfMappingStore.getPipeconfId(device));
        }

        @Override
        public void bindToDevice(PiPipeconfId id, DeviceId device) {
            throw new UnsupportedOperationException();
        }

        @Override
        public String getMergedDriver(DeviceId device, PiPipeconfId id) {
            return MERGED;
        }

        @Override
        public void addListener(PiPipeconfListener listener) {}

        @Override
        public void removeListener(PiPipeconfListener listener) {}
    }
}
