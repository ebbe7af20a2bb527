package org.onosproject.trill.app.agent.openflow;

import com.google.common.collect.ImmutableSet;
import java.util.List;
import java.util.Optional;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.DeviceId;
import org.onosproject.net.Port;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.view.ImmutableProblem;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;

/** Says why a switch's version of OpenFlow will not do, with the command that repairs it. */
final class UnsupportedVersion {
    /** ONOS can write no group in it. */
    static final String OPENFLOW_15 = "OF_15";

    /** As ONOS spells them. */
    static final ImmutableSet<String> PROTOCOLS =
            ImmutableSet.of("OF_10", "OF_11", "OF_12", OPENFLOW_15);

    /** It stands for the bridge in the remedy. */
    private static final String NAME = "NAME";

    private UnsupportedVersion() {}

    /** The ports are those that ONOS lists, if it has ever been connected to the switch. */
    static Problem problem(DeviceId device, String protocol, List<Port> ports) {
        String cause =
                "it is left out of the campus, because it speaks "
                        + protocol.replace("OF_1", "OpenFlow 1.")
                        + (protocol.equals(OPENFLOW_15)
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
