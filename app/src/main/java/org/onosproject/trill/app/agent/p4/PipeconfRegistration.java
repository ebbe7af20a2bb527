package org.onosproject.trill.app.agent.p4;

import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.onlab.osgi.ServiceDirectory;
import org.onosproject.net.behaviour.PiPipelineProgrammable;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.device.PortStatisticsDiscovery;
import org.onosproject.net.driver.AbstractHandlerBehaviour;
import org.onosproject.net.driver.DriverAdminService;
import org.onosproject.net.driver.HandlerBehaviour;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.net.packet.PacketProgrammable;
import org.onosproject.net.pi.model.PiPipeconf;
import org.onosproject.net.pi.service.PiPipeconfService;
import org.onosproject.trill.app.compat.MergedDrivers;
import org.onosproject.trill.app.compat.PipeconfBindings;

/** Gives ONOS our pipeconf, and the drivers of the switches that have it. */
final class PipeconfRegistration implements AutoCloseable {
    private final PiPipeconfService pipeconfs;
    private final PiPipeconf pipeconf;
    private final MergedDrivers merged;
    private final PipeconfBindings bindings;

    /**
     * @param frames sends the frames of other applications, such as ONOS's link discovery
     */
    PipeconfRegistration(
            ServiceDirectory services,
            PiPipeconf pipeconf,
            Supplier<HandlerBehaviour> loader,
            Supplier<HandlerBehaviour> portStatistics,
            Consumer<OutboundPacket> frames) {
        this.pipeconf = pipeconf;
        pipeconfs = services.get(PiPipeconfService.class);
        merged =
                new MergedDrivers(
                        services.get(DriverAdminService.class),
                        services.get(DeviceService.class),
                        pipeconf,
                        Map.of(
                                PiPipelineProgrammable.class,
                                loader,
                                PortStatisticsDiscovery.class,
                                portStatistics,
                                PacketProgrammable.class,
                                () -> new FrameSender(frames)));
        bindings = new PipeconfBindings(pipeconfs, pipeconf.id());
    }

    /** Call it again whenever ONOS has a new driver. */
    void register() {
        merged.register();
        if (pipeconfs.getPipeconf(pipeconf.id()).isEmpty()) {
            pipeconfs.register(pipeconf);
        }
    }

    /** The drivers stay, since ONOS cannot list a device that has none. */
    @Override
    public void close() {
        bindings.close();
        if (pipeconfs.getPipeconf(pipeconf.id()).isPresent()) {
            pipeconfs.unregister(pipeconf.id());
        }
    }

    private static final class FrameSender extends AbstractHandlerBehaviour
            implements PacketProgrammable {
        private final Consumer<OutboundPacket> frames;

        FrameSender(Consumer<OutboundPacket> frames) {
            this.frames = frames;
        }

        @Override
        public void emit(OutboundPacket packet) {
            frames.accept(packet);
        }
    }
}
