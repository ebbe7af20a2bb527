package org.onosproject.trill.app.agent.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DefaultAnnotations;
import org.onosproject.net.DefaultPort;
import org.onosproject.net.DeviceId;
import org.onosproject.net.Port;
import org.onosproject.net.PortNumber;
import org.onosproject.net.config.basics.PortDescriptionsConfig;
import org.onosproject.net.device.DeviceEvent;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.device.PortDescription;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.app.agent.SwitchDriver;
import org.onosproject.trill.app.compat.ConfiguredPorts;
import org.onosproject.trill.app.compat.ImmutableSwitchPort;
import org.onosproject.trill.app.compat.SwitchPort;
import org.onosproject.trill.dataplane.spi.PortAddresses;

/** The ports of one P4 switch, in one session. P4Runtime itself says nothing of them. */
final class P4Ports {
    private final DeviceId device;
    private final DeviceService devices;
    private final ConfiguredPorts configured;
    private final SwitchDriver.Listener listener;

    P4Ports(
            DeviceId device,
            DeviceService devices,
            ConfiguredPorts configured,
            SwitchDriver.Listener listener) {
        this.device = device;
        this.devices = devices;
        this.configured = configured;
        this.listener = listener;
    }

    List<SwitchPort> all() {
        return configured
                .get()
                .map(ports -> Lists.transform(ports, this::withStoredAnnotations))
                .orElseGet(() -> devices.getPorts(device))
                .stream()
                .filter(port -> !port.number().isLogical())
                .map(this::describe)
                .collect(toImmutableList());
    }

    /** It blocks. */
    void refresh() {
        if (configured.refresh()) {
            listener.portsChanging(device);
        }
    }

    void deviceEvent(DeviceEvent event) {
        if (configured.get().isEmpty()) {
            listener.portChanged(
                    new ConnectPoint(device, event.port().number()),
                    event.type() != DeviceEvent.Type.PORT_REMOVED && event.port().isEnabled());
        } else {
            listener.portsChanging(device);
        }
    }

    /** ONOS's device store follows a moment later, with no event. */
    void configChanged(@Nullable PortDescriptionsConfig config) {
        configured
                .changed(config)
                .forEach(port -> listener.portChanged(new ConnectPoint(device, port), false));
        listener.portsChanging(device);
    }

    /** The store also has those of a port's own network configuration. */
    private Port withStoredAnnotations(PortDescription port) {
        DefaultAnnotations.Builder annotations = DefaultAnnotations.builder();
        Optional.ofNullable(devices.getPort(device, port.portNumber()))
                .ifPresent(stored -> annotations.putAll(stored.annotations()));
        return new DefaultPort(
                null,
                port.portNumber(),
                port.isEnabled(),
                port.type(),
                port.portSpeed(),
                annotations.putAll(port.annotations()).build());
    }

    private SwitchPort describe(Port port) {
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
