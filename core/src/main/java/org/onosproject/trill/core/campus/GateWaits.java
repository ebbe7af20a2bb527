package org.onosproject.trill.core.campus;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;

/** Finds what one VLAN of one port waits for on its link. It is valid until the next event. */
final class GateWaits {
    private final Context context;
    private final ForwardingStateController forwardingState;
    private final SwitchWaits switches;

    /** Thousands of tenants can share a port. */
    private final Map<Port, List<BlockReason>> blocks = new HashMap<>();

    GateWaits(Context context, ForwardingStateController forwardingState, SwitchWaits switches) {
        this.context = context;
        this.forwardingState = forwardingState;
        this.switches = switches;
    }

    /**
     * The port must be up.
     *
     * @return why the VLAN passes no frames, if waiting does not change that
     */
    Optional<String> add(Port port, int vlan, Label label, Awaited awaited) {
        PortVlan own = PortVlan.of(port, vlan);
        PortVlan forwarder = forwarder(port, vlan, label).orElse(null);
        Optional<String> shut =
                forwarder == null
                        ? Optional.of(
                                "no port of ours forwards VLAN " + vlan + " on the link at " + port)
                        : addGate(forwarder, awaited);
        if (own.isAppointed() && !own.equals(forwarder)) {
            addGate(own, awaited);
        }
        if (blocks(own).findAny().isPresent()) {
            return shut;
        }
        if (port.isListening() || mayTakeOver(own)) {
            awaited.add(port + Convergence.LISTENING);
        }
        Convergence.waitOfMember(port).ifPresent(awaited::add);
        return shut;
    }

    /** The port of an endpoint's link that is appointed to pass its frames. */
    static Optional<PortVlan> forwarder(Port port, int vlan, Label label) {
        return port.link().forwarder(port, vlan).filter(each -> each.label().equals(label));
    }

    /** Whether a foreign RBridge decides on a VLAN for which no port of ours is appointed. */
    static boolean isLeftToForeign(Link link, int vlan) {
        return link.foreignAppointments().values().stream().anyMatch(vlans -> vlans.contains(vlan))
                || (link.drb().isPresent() && link.ownDrb().isEmpty());
    }

    private Optional<String> addGate(PortVlan gate, Awaited awaited) {
        Port port = gate.port();
        BlockReason block = blocks(gate).findAny().orElse(null);
        String reason =
                block == null ? null : port + ", VLAN " + gate.vlan() + ": " + block.describe();
        boolean lasting = block != null && Convergence.isSteadyState(port, block);
        if (reason != null && !lasting) {
            awaited.add(reason);
        }
        switches.addGate(port.rbridge(), port.number(), gate.vlan(), awaited);
        return Optional.ofNullable(lasting ? reason : null);
    }

    private Stream<BlockReason> blocks(PortVlan gate) {
        return gate.isOpen()
                ? Stream.empty()
                : blocks.computeIfAbsent(gate.port(), forwardingState::blockReasons).stream()
                        .filter(block -> block.vlans().contains(gate.vlan()));
    }

    /** When a timer of a guarded port ends, the VLAN may move to that port. */
    private boolean mayTakeOver(PortVlan own) {
        return !own.isAppointed()
                && !context.draftTiming()
                && own.port().link().isGuarded()
                && own.port().timers().vlans().contains(own.vlan());
    }
}
