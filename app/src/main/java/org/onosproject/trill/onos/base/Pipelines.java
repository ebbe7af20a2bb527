package org.onosproject.trill.onos.base;

import java.util.Optional;
import java.util.Set;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.Device;
import org.onosproject.trill.api.view.ImmutableProblem;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.openflow.OpenFlowPipeline;
import org.onosproject.trill.pipeline.Pipeline;

/** Chooses the pipeline of each device. */
public final class Pipelines {
    private static final Set<String> OLD_OPENFLOW = Set.of("OF_10", "OF_11", "OF_12");

    private final Pipeline openFlow = new OpenFlowPipeline();

    /** Nothing, if the device cannot be an RBridge. */
    public Optional<Pipeline> of(Device device) {
        return isOpenFlow(device) && !OLD_OPENFLOW.contains(protocol(device))
                ? Optional.of(openFlow)
                : Optional.empty();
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
                                + ", has no TRILL pipeline. Connect it by OpenFlow 1.3";
        return ImmutableProblem.builder()
                .code("unsupported-switch")
                .subject(device.id().toString())
                .message(message)
                .build();
    }

    private static boolean isOpenFlow(Device device) {
        return "of".equals(device.id().uri().getScheme());
    }

    private static String protocol(Device device) {
        return String.valueOf(device.annotations().value(AnnotationKeys.PROTOCOL));
    }
}
