package org.onosproject.trill.core.campus;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.Port;

/** Says, for a trace, why a port does not pass a native frame. */
final class ShutGates {
    private final CampusConfig config;
    private final ForwardingStateController forwardingState;

    ShutGates(CampusConfig config, ForwardingStateController forwardingState) {
        this.config = config;
        this.forwardingState = forwardingState;
    }

    static Optional<String> whyUnbound(Port port, int vlan, @Nullable MacAddress given) {
        return Optional.ofNullable(given)
                .filter(source -> !port.config().endpoint(vlan).allows(source))
                .map(source -> "the endpoint is not bound to " + source);
    }

    Optional<String> whyShut(Port port, int vlan) {
        if (port.gates().open().contains(vlan)) {
            return Optional.empty();
        }
        if (!port.facesStations() || port.isSuspended()) {
            return Optional.of(
                    port.isSuspended() || port.isDisabled()
                            ? LinkViews.whyBlocked(port, config)
                            : "the port is a trunk, and gives no end-station service");
        }
        if (!port.config().vlans().contains(vlan)) {
            return Optional.of(
                    vlan == VlanSet.NO_VLAN
                            ? "the port has no untagged VLAN"
                            : "VLAN " + vlan + " is not enabled on the port");
        }
        if (port.guard().mismatched().contains(vlan)) {
            return Optional.of("another port has the LAN in another label");
        }
        return Optional.of(
                forwardingState.blockReasons(port).stream()
                        .filter(block -> block.vlans().contains(vlan))
                        .findFirst()
                        .map(BlockReason::describe)
                        .orElseGet(
                                () ->
                                        "not the Appointed Forwarder for VLAN "
                                                + vlan
                                                + port.link()
                                                        .forwarder(port, vlan)
                                                        .map(other -> ": " + other.port() + " is")
                                                        .orElse("")));
    }
}
