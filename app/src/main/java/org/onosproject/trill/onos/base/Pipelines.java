package org.onosproject.trill.onos.base;

import java.util.Optional;
import java.util.Set;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.Device;
import org.onosproject.net.pi.service.PiPipeconfService;
import org.onosproject.net.pi.service.PiPipeconfWatchdogService;
import org.onosproject.trill.dataplane.openflow.OpenFlowPipeline;
import org.onosproject.trill.dataplane.p4.P4Pipeline;
import org.onosproject.trill.dataplane.p4.Pipeconf;
import org.onosproject.trill.dataplane.spi.Pipeline;

/** Chooses the pipeline of each device. */
public final class Pipelines {
    /** ONOS can write no group in it. */
    public static final String OPENFLOW_15 = "OF_15";

    private static final Set<String> UNSUPPORTED = Set.of("OF_10", "OF_11", "OF_12", OPENFLOW_15);

    private final Pipeline openFlow = new OpenFlowPipeline();
    private final Pipeline p4 = new P4Pipeline();
    private final PiPipeconfService pipeconfs;
    private final PiPipeconfWatchdogService watchdog;

    public Pipelines(PiPipeconfService pipeconfs, PiPipeconfWatchdogService watchdog) {
        this.watchdog = watchdog;
        this.pipeconfs = pipeconfs;
    }

    /** Nothing, if the device cannot be an RBridge. */
    public Optional<Pipeline> of(Device device) {
        if (runsOurProgram(device)) {
            return Optional.of(p4);
        }
        return isOpenFlow(device) && !UNSUPPORTED.contains(protocol(device))
                ? Optional.of(openFlow)
                : Optional.empty();
    }

    /**
     * ONOS may call a P4 switch available while it is still loading the program, and a frame that
     * is sent to BMv2 at that moment can crash it.
     */
    public boolean isLoading(Device device) {
        return runsOurProgram(device)
                && watchdog.getStatus(device.id())
                        != PiPipeconfWatchdogService.PipelineStatus.READY;
    }

    public static boolean isOpenFlow(Device device) {
        return "of".equals(device.id().uri().getScheme());
    }

    @SuppressWarnings("deprecation") // Its successor answers only while the pipeconf is registered.
    private boolean runsOurProgram(Device device) {
        return pipeconfs
                .ofDevice(device.id())
                .filter(id -> id.id().equals(Pipeconf.ID))
                .isPresent();
    }

    /** As ONOS spells it, such as {@code OF_13}. */
    public static String protocol(Device device) {
        return String.valueOf(device.annotations().value(AnnotationKeys.PROTOCOL));
    }
}
