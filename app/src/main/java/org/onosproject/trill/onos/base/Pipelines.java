package org.onosproject.trill.onos.base;

import java.util.Optional;
import java.util.Set;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.Device;
import org.onosproject.net.pi.service.PiPipeconfService;
import org.onosproject.net.pi.service.PiPipeconfWatchdogService;
import org.onosproject.trill.api.view.ImmutableProblem;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.openflow.OpenFlowPipeline;
import org.onosproject.trill.p4.P4Pipeline;
import org.onosproject.trill.p4.Pipeconf;
import org.onosproject.trill.pipeline.Pipeline;

/** Chooses the pipeline of each device. */
public final class Pipelines {
    private static final Set<String> OLD_OPENFLOW = Set.of("OF_10", "OF_11", "OF_12");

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
        return isOpenFlow(device) && !OLD_OPENFLOW.contains(protocol(device))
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

    /** Why a device has no pipeline, with the remedy. */
    public Problem unsupported(Device device) {
        String message =
                isOpenFlow(device)
                        ? "it speaks "
                                + protocol(device)
                                + " and is left out of the campus. Enable OpenFlow 1.3 on it"
                                + " (Open vSwitch: ovs-vsctl set bridge NAME protocols=OpenFlow13)"
                        : "it is left out of the campus, because its driver, "
                                + device.annotations().value(AnnotationKeys.DRIVER)
                                + ", has no TRILL pipeline. Connect it by OpenFlow 1.3, or give it the pipeconf "
                                + Pipeconf.ID;
        return ImmutableProblem.builder()
                .code("unsupported-switch")
                .subject(device.id().toString())
                .message(message)
                .build();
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

    private static String protocol(Device device) {
        return String.valueOf(device.annotations().value(AnnotationKeys.PROTOCOL));
    }
}
