package org.onosproject.trill.app.agent.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.Port;
import org.onosproject.net.PortNumber;
import org.onosproject.net.config.NetworkConfigListener;
import org.onosproject.net.config.NetworkConfigService;
import org.onosproject.net.config.basics.PortDescriptionsConfig;
import org.onosproject.net.device.DeviceEvent;
import org.onosproject.net.device.DeviceListener;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.net.pi.service.PiPipeconfService;
import org.onosproject.net.pi.service.PiPipeconfWatchdogService;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.app.agent.SessionKey;
import org.onosproject.trill.app.agent.SwitchDriver;
import org.onosproject.trill.app.compat.ImmutableSwitchPort;
import org.onosproject.trill.app.compat.P4RuntimeSwitch;
import org.onosproject.trill.app.compat.P4WriteVerifier;
import org.onosproject.trill.app.compat.SwitchPort;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.dataplane.p4.P4Pipeline;
import org.onosproject.trill.dataplane.p4.Pipeconf;
import org.onosproject.trill.dataplane.reconcile.FlowTable;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.dataplane.spi.PortAddresses;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Switches that run our P4 program. It loads none of ONOS's P4Runtime classes until it meets such a
 * switch.
 */
public final class P4Driver implements SwitchDriver {
    private static final Logger LOG = LoggerFactory.getLogger(P4Driver.class);
    private static final int VERIFICATIONS = 16;

    private final Pipeline pipeline = new P4Pipeline();
    private final DeviceService devices;
    private final NetworkConfigService configs;
    private final PiPipeconfService pipeconfs;
    private final PiPipeconfWatchdogService watchdog;
    private final TaskQueue verifications;

    /** Those that have had a session. Asking ONOS for a pipeconf could block its event thread. */
    private final Set<DeviceId> known = ConcurrentHashMap.newKeySet();

    private DeviceListener onDevice = event -> {};
    private NetworkConfigListener onConfig = event -> {};

    public P4Driver(
            Threads threads,
            DeviceService devices,
            NetworkConfigService configs,
            PiPipeconfService pipeconfs,
            PiPipeconfWatchdogService watchdog) {
        this.devices = devices;
        this.configs = configs;
        this.pipeconfs = pipeconfs;
        this.watchdog = watchdog;
        verifications = threads.queue(Threads.Pool.IO, VERIFICATIONS);
    }

    @Override
    public Pipeline pipeline() {
        return pipeline;
    }

    @Override
    public void start(Listener listener) {
        onDevice =
                event -> {
                    if (event.port() != null && known.contains(event.subject().id())) {
                        listener.portChanged(
                                new ConnectPoint(event.subject().id(), event.port().number()),
                                event.type() != DeviceEvent.Type.PORT_REMOVED
                                        && event.port().isEnabled());
                    }
                };
        // ONOS takes the ports that network configuration describes a moment later, with no event.
        onConfig =
                event -> {
                    if (event.configClass() == PortDescriptionsConfig.class
                            && event.subject() instanceof DeviceId) {
                        listener.portsChanging((DeviceId) event.subject());
                    }
                };
        devices.addListener(onDevice);
        configs.addListener(onConfig);
    }

    @Override
    @SuppressWarnings("deprecation") // Its successor answers only while the pipeconf is registered.
    public boolean handles(Device device) {
        return pipeconfs
                .ofDevice(device.id())
                .filter(id -> id.id().equals(Pipeconf.ID))
                .isPresent();
    }

    /**
     * ONOS may call a switch available while it is loading the program, and a frame that is sent to
     * BMv2 at that moment can crash it.
     */
    @Override
    public boolean isReady(Device device) {
        return watchdog.getStatus(device.id()) == PiPipeconfWatchdogService.PipelineStatus.READY;
    }

    @Override
    public Connection connect(SessionKey key) {
        DeviceId device = key.device();
        known.add(device);
        return new Connection() {
            @Override
            public List<SwitchPort> ports() {
                return devices.getPorts(device).stream()
                        .filter(port -> !port.number().isLogical())
                        .map(port -> describe(device, port))
                        .collect(toImmutableList());
            }

            @Override
            public void emit(OutboundPacket packet) {
                try {
                    P4RuntimeSwitch.connect(devices.getDevice(device)).send(packet);
                } catch (RuntimeException e) {
                    // The switch has just left, and the frames for others must still go.
                    LOG.debug("A frame for {} is lost", device, e);
                }
            }

            @Override
            public FlowTable verified(FlowTable table, BooleanSupplier isStillMaster) {
                return new P4WriteVerifier(
                        table,
                        (present, absent) ->
                                P4RuntimeSwitch.connect(devices.getDevice(device))
                                        .enforce(present, absent, isStillMaster),
                        verifications);
            }

            /** ONOS's P4 driver deletes an entry that was changed while it polled, however new. */
            @Override
            public boolean isLost(long ageMillis) {
                return true;
            }
        };
    }

    @Override
    public void close() {
        devices.removeListener(onDevice);
        configs.removeListener(onConfig);
        verifications.close();
    }

    private static SwitchPort describe(DeviceId device, Port port) {
        PortNumber number = PortNumber.portNumber(port.number().toLong());
        String name =
                Optional.ofNullable(port.annotations().value(AnnotationKeys.PORT_NAME))
                        .orElse(
                                port.number().hasName()
                                        ? port.number().name()
                                        : PortSelector.NO_NAME);
        return ImmutableSwitchPort.of(
                number,
                name,
                PortAddresses.of(device, number, port.annotations().value(AnnotationKeys.PORT_MAC)),
                port.isEnabled(),
                port.portSpeed());
    }
}
