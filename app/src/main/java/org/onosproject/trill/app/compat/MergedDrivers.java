package org.onosproject.trill.app.compat;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.onosproject.cluster.ClusterService;
import org.onosproject.net.Device;
import org.onosproject.net.behaviour.PiPipelineProgrammable;
import org.onosproject.net.behaviour.TableStatisticsDiscovery;
import org.onosproject.net.device.DeviceHandshaker;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.driver.Behaviour;
import org.onosproject.net.driver.DefaultDriver;
import org.onosproject.net.driver.Driver;
import org.onosproject.net.driver.DriverAdminService;
import org.onosproject.net.driver.DriverHandler;
import org.onosproject.net.driver.HandlerBehaviour;
import org.onosproject.net.flow.FlowRuleProgrammable;
import org.onosproject.net.group.GroupProgrammable;
import org.onosproject.net.meter.MeterProgrammable;
import org.onosproject.net.pi.model.PiPipeconf;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The drivers of the switches that have our pipeconf. ONOS would merge the pipeconf with a switch's
 * driver itself, but then that driver deletes the entries that ONOS's stores do not list, and loads
 * the program whenever it sees fit. ONOS merges nothing if a driver has the merged name already, so
 * this class registers one that can do neither.
 *
 * <p>ONOS also keeps a merged driver after its pipeconf has gone, in its registry and in each
 * device. Those of an earlier installation are replaced.
 */
@Workaround(versions = "2.5 to 2.7")
public final class MergedDrivers {
    private static final Logger LOG = LoggerFactory.getLogger(MergedDrivers.class);
    private static final String SEPARATOR = ":";
    private static final ImmutableSet<Class<? extends Behaviour>> WITHHELD =
            ImmutableSet.of(
                    FlowRuleProgrammable.class,
                    GroupProgrammable.class,
                    MeterProgrammable.class,
                    TableStatisticsDiscovery.class);

    private final DriverAdminService drivers;
    private final DeviceService devices;
    private final PiPipeconf pipeconf;
    private final Map<Class<? extends Behaviour>, Supplier<HandlerBehaviour>> own;
    private final Map<String, Driver> registered = new HashMap<>();

    /**
     * @param own makes the behaviours that take the place of the base driver's
     */
    public MergedDrivers(
            DriverAdminService drivers,
            DeviceService devices,
            PiPipeconf pipeconf,
            Map<Class<? extends Behaviour>, Supplier<HandlerBehaviour>> own) {
        this.drivers = drivers;
        this.devices = devices;
        this.pipeconf = pipeconf;
        this.own = own;
    }

    /** Call it before the pipeconf is registered, and whenever ONOS has a new driver. */
    @SuppressWarnings("ReferenceEquality") // Only the very same driver is ours.
    public void register() {
        Map<String, Driver> all = Maps.uniqueIndex(drivers.getDrivers(), Driver::name);
        for (Driver base : all.values()) {
            String name = base.name() + SEPARATOR + pipeconf.id().id();
            if (!base.name().contains(SEPARATOR)
                    && base.hasBehaviour(PiPipelineProgrammable.class)
                    && (!all.containsKey(name) || all.get(name) != registered.get(name))) {
                replace(merge(name, base));
            }
        }
    }

    private void replace(Driver merged) {
        Predicate<Driver> isFormer =
                driver -> driver != null && driver.name().equals(merged.name());
        drivers.getProviders().stream()
                .filter(provider -> provider.getDrivers().stream().anyMatch(isFormer))
                .collect(toImmutableList())
                .forEach(drivers::unregisterProvider);
        drivers.registerProvider(() -> Set.of(merged));
        registered.put(merged.name(), drivers.getDriver(merged.name()));
        for (Device device : devices.getDevices()) {
            try {
                if (isFormer.test((Driver) PrivateFields.get(device, "driver"))) {
                    PrivateFields.find(device, "driver").set(device, merged);
                }
            } catch (ReflectiveOperationException e) {
                LOG.warn("{} keeps its former driver until ONOS restarts", device.id(), e);
            }
        }
    }

    private Driver merge(String name, Driver base) {
        Map<Class<? extends Behaviour>, Class<? extends Behaviour>> behaviours = new HashMap<>();
        Map<String, String> properties = new HashMap<>();
        inherit(base, behaviours, properties);
        behaviours.keySet().removeAll(WITHHELD);
        pipeconf.behaviours()
                .forEach(type -> behaviours.put(type, pipeconf.implementation(type).orElseThrow()));
        own.forEach((type, maker) -> behaviours.put(type, maker.get().getClass()));
        return new DefaultDriver(
                name,
                List.of(),
                base.manufacturer(),
                base.hwVersion(),
                base.swVersion(),
                behaviours,
                properties) {
            @Override
            public <T extends Behaviour> T createBehaviour(DriverHandler handler, Class<T> type) {
                if (type == DeviceHandshaker.class) {
                    return type.cast(
                            StandbyElectionIds.distinct(
                                    super.createBehaviour(handler, DeviceHandshaker.class),
                                    handler.get(ClusterService.class)));
                }
                Supplier<HandlerBehaviour> maker = own.get(type);
                if (maker == null) {
                    return super.createBehaviour(handler, type);
                }
                HandlerBehaviour behaviour = maker.get();
                behaviour.setData(handler.data());
                behaviour.setHandler(handler);
                return type.cast(behaviour);
            }
        };
    }

    /** As in ONOS, a later parent overrides an earlier one, and the driver overrides them all. */
    private static void inherit(
            Driver driver,
            Map<Class<? extends Behaviour>, Class<? extends Behaviour>> behaviours,
            Map<String, String> properties) {
        if (driver.parents() != null) {
            driver.parents().forEach(parent -> inherit(parent, behaviours, properties));
        }
        driver.behaviours().forEach(type -> behaviours.put(type, driver.implementation(type)));
        properties.putAll(driver.properties());
    }
}
