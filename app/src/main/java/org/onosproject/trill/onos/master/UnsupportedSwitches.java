package org.onosproject.trill.onos.master;

import java.util.List;
import java.util.Optional;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.Port;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.view.ImmutableProblem;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.dataplane.p4.Pipeconf;
import org.onosproject.trill.onos.base.Pipelines;

/** Says why a switch has no pipeline, with the command that repairs it. */
final class UnsupportedSwitches {
    /** It stands for the bridge in the remedy. */
    private static final String NAME = "NAME";

    private UnsupportedSwitches() {}

    static Problem problem(Device device, List<Port> ports) {
        if (Pipelines.isOpenFlow(device)) {
            return ofProtocol(device.id(), Pipelines.protocol(device), ports);
        }
        return ProblemCode.UNSUPPORTED_SWITCH.at(
                device.id(),
                "it is left out of the campus, because its driver, "
                        + device.annotations().value(AnnotationKeys.DRIVER)
                        + ", has no TRILL pipeline. Our P4 pipeconf is "
                        + Pipeconf.ID);
    }

    /** The ports are those that ONOS lists, if it has ever been connected to the switch. */
    static Problem ofProtocol(DeviceId device, String protocol, List<Port> ports) {
        String cause =
                "it is left out of the campus, because it speaks "
                        + protocol.replace("OF_1", "OpenFlow 1.")
                        + (protocol.equals(Pipelines.OPENFLOW_15)
                                ? ", as a bridge does whose 'protocols' is unset"
                                : "");
        Optional<String> bridge = bridge(ports);
        if (bridge.isEmpty()) {
            return ProblemCode.UNSUPPORTED_SWITCH.at(
                    device,
                    cause
                            + " (its "
                            + NAME
                            + " is printed by: ovs-vsctl --bare --columns=name find bridge datapath_id="
                            + device.uri().getSchemeSpecificPart()
                            + ")");
        }
        Problem problem = ProblemCode.UNSUPPORTED_SWITCH.at(device, cause);
        return ImmutableProblem.copyOf(problem)
                .withMessage(problem.message().replace(NAME, bridge.get()));
    }

    /**
     * A bridge's own interface has its name. One that a shell would not take as it is, is not used.
     */
    private static Optional<String> bridge(List<Port> ports) {
        return ports.stream()
                .filter(port -> port.number().equals(PortNumber.LOCAL))
                .findAny()
                .map(port -> port.annotations().value(AnnotationKeys.PORT_NAME))
                .filter(name -> name.matches("\\w[\\w.-]*"));
    }
}
