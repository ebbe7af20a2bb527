package org.onosproject.trill.lab.provider;

import java.util.List;
import org.onosproject.core.CoreService;
import org.onosproject.net.device.DeviceProviderRegistry;
import org.onosproject.net.flow.FlowRuleProviderRegistry;
import org.onosproject.net.group.GroupProviderRegistry;
import org.onosproject.net.meter.MeterProviderRegistry;
import org.onosproject.net.packet.PacketProviderRegistry;
import org.onosproject.openflow.controller.OpenFlowController;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Starts and stops the five providers. */
@Component(immediate = true)
public final class Southbound {
    private final Switches switches;
    private final List<SwitchProvider<?, ?>> providers;

    @Activate
    public Southbound(
            @Reference OpenFlowController controller,
            @Reference CoreService core,
            @Reference DeviceProviderRegistry devices,
            @Reference FlowRuleProviderRegistry flows,
            @Reference GroupProviderRegistry groups,
            @Reference MeterProviderRegistry meters,
            @Reference PacketProviderRegistry packets) {
        switches = new Switches(controller);
        // Devices come last, so that the others are ready when applications first hear of a switch.
        providers =
                List.of(
                        new Packets(switches, packets),
                        new Meters(
                                switches,
                                meters,
                                core.registerApplication(CoreService.CORE_APP_NAME)),
                        new Groups(switches, groups),
                        new Flows(switches, flows),
                        new Devices(switches, devices));
        switches.start();
        providers.forEach(SwitchProvider::start);
    }

    @Deactivate
    void deactivate() {
        providers.forEach(SwitchProvider::stop);
        switches.stop();
    }
}
