package org.onosproject.trill.app.compat;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Sets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.config.NetworkConfigService;
import org.onosproject.net.config.basics.BasicDeviceConfig;
import org.onosproject.net.config.basics.PortDescriptionsConfig;
import org.onosproject.net.device.PortDescription;

/**
 * The ports of a switch whose driver reports none, as the network configuration describes them.
 * ONOS's device store disables them all when a node loses its connection to the switch, and may
 * never apply the configuration again. It also misses a change that is made while the switch has no
 * master.
 */
@Workaround(versions = "2.5 to 2.7")
public final class ConfiguredPorts {
    /** A node's copy of the configuration may be older than an event for this long. */
    private static final long COPY_LAG = 2000;

    private final NetworkConfigService configs;
    private final DeviceId device;
    private final String portlessDriver;
    private final LongSupplier clock;
    private volatile boolean inForce;
    private volatile List<PortDescription> ports = List.of();
    private long changedAt = Long.MIN_VALUE;

    public ConfiguredPorts(
            NetworkConfigService configs,
            DeviceId device,
            String portlessDriver,
            LongSupplier clock) {
        this.configs = configs;
        this.device = device;
        this.portlessDriver = portlessDriver;
        this.clock = clock;
    }

    /** Nothing, if the switch's driver reports its ports. It does not block. */
    public Optional<List<PortDescription>> get() {
        return inForce ? Optional.of(ports) : Optional.empty();
    }

    /**
     * Reads the configuration, in case an event was missed. It blocks, and gives whether it
     * differs.
     */
    public boolean refresh() {
        long began = clock.getAsLong();
        BasicDeviceConfig basic = configs.getConfig(device, BasicDeviceConfig.class);
        List<PortDescription> read =
                describe(configs.getConfig(device, PortDescriptionsConfig.class));
        synchronized (this) {
            Optional<List<PortDescription>> before = get();
            ports = changedAt < began - COPY_LAG ? read : ports;
            inForce = basic != null && portlessDriver.equals(basic.driver());
            return !get().equals(before);
        }
    }

    /** Takes the configuration that an event brings, and gives the ports that it takes down. */
    public synchronized Set<PortNumber> changed(@Nullable PortDescriptionsConfig config) {
        Set<PortNumber> wereUp = up();
        ports = describe(config);
        changedAt = clock.getAsLong();
        return Sets.difference(wereUp, up());
    }

    private Set<PortNumber> up() {
        return get().orElse(List.of()).stream()
                .filter(PortDescription::isEnabled)
                .map(PortDescription::portNumber)
                .collect(toImmutableSet());
    }

    /** As in ONOS, the last description of a number counts. */
    private static List<PortDescription> describe(@Nullable PortDescriptionsConfig config) {
        Map<PortNumber, PortDescription> byNumber = new LinkedHashMap<>();
        if (config != null) {
            config.portDescriptions().forEach(port -> byNumber.put(port.portNumber(), port));
        }
        return byNumber.values().stream()
                .filter(port -> !port.isRemoved())
                .collect(toImmutableList());
    }
}
