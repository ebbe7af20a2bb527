package org.onosproject.trill.core.campus;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ImmutableLinkMemberView;
import org.onosproject.trill.api.view.LinkMemberView;
import org.onosproject.trill.api.view.LinkMemberView.State;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;

/** Says of each port on a link why it forwards, stands by or passes nothing. */
final class LinkMemberViews {
    static final String NO_CARRIER = "it has no carrier, or is shut down on its switch";
    static final String MISMATCH = "another port has the LAN in another label";

    private final Context context;
    private final RBridges rbridges;
    private final ForwardingStateController forwardingState;

    LinkMemberViews(Context context, RBridges rbridges, ForwardingStateController forwardingState) {
        this.context = context;
        this.rbridges = rbridges;
        this.forwardingState = forwardingState;
    }

    LinkMemberView view(ConnectPoint id) {
        Port port = rbridges.port(id).filter(Port::isUp).orElse(null);
        if (port == null || !ServedPorts.works(port)) {
            return ImmutableLinkMemberView.builder()
                    .port(id)
                    .state(State.DOWN)
                    .vlans(VlanSet.NONE)
                    .reason(port == null ? NO_CARRIER : "its switch has stopped answering")
                    .build();
        }
        if (!port.facesStations() && port.trunk().isAdmitted()) {
            return view(port, State.TRUNK, "it carries TRILL Data");
        }
        if (!port.facesStations() || port.isSuspended()) {
            return view(port, State.SHUT, LinkViews.whyBlocked(port, context.config()));
        }
        List<BlockReason> blocks = forwardingState.blockReasons(port);
        if (!blocks.isEmpty()) {
            return view(
                    port,
                    State.SHUT,
                    blocks.stream().map(BlockReason::reason).distinct().collect(joining("; ")));
        }
        if (!port.guard().mismatched().isEmpty()) {
            return view(port, State.SHUT, MISMATCH);
        }
        return port.gates().open().isEmpty()
                ? view(port, State.STANDBY, whyStandby(port))
                : view(port, State.FORWARDING, whyForwarding(port));
    }

    private static LinkMemberView view(Port port, State state, String reason) {
        return ImmutableLinkMemberView.builder()
                .port(port.id())
                .state(state)
                .vlans(port.gates().open())
                .reason(reason)
                .build();
    }

    private String whyForwarding(Port port) {
        Link link = port.link();
        if (!link.isShared()) {
            return port.member().lag().isPresent()
                    ? "it is a member of the bond"
                    : "no other RBridge port is heard on the link";
        }
        if (link.drb().isPresent() && link.ownDrb().isEmpty()) {
            return "the foreign DRB has appointed it";
        }
        boolean configured =
                context.config().appointments().stream()
                        .anyMatch(
                                each ->
                                        each.port().equals(port.id())
                                                && each.nickname().isEmpty()
                                                && each.vlans().intersects(port.gates().open()));
        if (configured) {
            return "the configuration appoints it";
        }
        return link.ownDrb()
                .map(
                        drb ->
                                drb == port
                                        ? "it is the DRB, and has appointed itself"
                                        : "the DRB, " + drb + ", has appointed it")
                .orElse("it is the Appointed Forwarder");
    }

    private static String whyStandby(Port port) {
        if (port.config().vlans().isEmpty()) {
            return "it has no VLAN enabled";
        }
        Link link = port.link();
        String others =
                link.ports().stream()
                        .filter(other -> other != port && !other.gates().appointed().isEmpty())
                        .map(other -> other + " is appointed for VLAN " + other.gates().appointed())
                        .collect(joining(", and "));
        if (others.isEmpty()) {
            return link.drb().isPresent() && link.ownDrb().isEmpty()
                    ? "the foreign DRB has not appointed it"
                    : handicap(port).orElse("it has not been appointed");
        }
        return handicap(port).orElse("a VLAN has only one forwarder") + ": " + others;
    }

    /** Why another port is preferred to this one. */
    private static Optional<String> handicap(Port port) {
        if (!port.rbridge().isSynchronized()) {
            return Optional.of("its switch is out of touch");
        }
        if (port.isListening()) {
            return Optional.of("it is still listening for other RBridges");
        }
        if (port.rbridge().config().drained()) {
            return Optional.of("its switch is drained");
        }
        return port.rbridge().hasTrunks()
                ? Optional.empty()
                : Optional.of("its switch has no trunk");
    }
}
