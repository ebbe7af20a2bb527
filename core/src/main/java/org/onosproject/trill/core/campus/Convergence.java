package org.onosproject.trill.core.campus;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.trunk.TrunkAdmission;
import org.onosproject.trill.core.plan.Planner;

/** Finds what the campus is still waiting for. It has converged when that is nothing. */
final class Convergence {
    static final String ROLLING_OUT = "new routes are being rolled out";
    static final String TESTED_AS_TARGET = " is being tested as a mirror's target";
    static final String LISTENING = " is listening for other RBridges";

    private final Context context;
    private final RBridges rbridges;
    private final ForwardingStateController forwardingState;
    private final Planner planner;

    Convergence(
            Context context,
            RBridges rbridges,
            ForwardingStateController forwardingState,
            Planner planner) {
        this.context = context;
        this.rbridges = rbridges;
        this.forwardingState = forwardingState;
        this.planner = planner;
    }

    /** One line for each thing awaited, however many there are. */
    List<String> waitingFor() {
        List<String> waiting = new ArrayList<>();
        for (RBridge rbridge : rbridges.all()) {
            if (!rbridge.isSynchronized()) {
                waiting.add(
                        rbridge
                                + (rbridge.isConnected()
                                        ? " has not confirmed its plan"
                                        : " is not connected"));
            }
        }
        for (Link link : rbridges.upLinks()) {
            link.ports().forEach(port -> waiting.addAll(waitsOf(port)));
        }
        if (planner.rollingOut()) {
            waiting.add(ROLLING_OUT);
        }
        return waiting;
    }

    List<String> waitsOf(Port port) {
        List<String> waiting = new ArrayList<>();
        List<BlockReason> blocks = forwardingState.blockReasons(port);
        for (BlockReason block : blocks) {
            if (!isSteadyState(port, block)) {
                waiting.add(port + ", VLANs " + block.vlans() + ": " + block.describe());
            }
        }
        // When a timer of a guarded port ends, the VLAN may move to that port.
        boolean mayTakeOver =
                port.timers().isRunning(ForwarderView.Timer.VLAN)
                        && port.link().isGuarded()
                        && !context.draftTiming();
        if (blocks.isEmpty() && (port.isListening() || mayTakeOver)) {
            waiting.add(port + LISTENING);
        }
        waitOfMember(port).filter(what -> blocks.isEmpty()).ifPresent(waiting::add);
        if (port.guard().isTestedAsTarget()) {
            waiting.add(port + TESTED_AS_TARGET);
        }
        if (isBecomingTrunk(port)) {
            waiting.add(port + " is becoming a trunk");
        } else if (isTestingCable(port)) {
            waiting.add(port + " is testing its cable");
        }
        return waiting;
    }

    static Optional<String> waitOfMember(Port port) {
        return port.member()
                .waitsFor()
                .filter(what -> port.member().ports().size() > 1)
                .map(what -> port + " " + what);
    }

    /**
     * Waiting does not end a conflict, and a foreign RBridge may keep a VLAN timer running for
     * ever.
     */
    static boolean isSteadyState(Port port, BlockReason block) {
        return block.lasting()
                || (block.timer().equals(Optional.of(ForwarderView.Timer.VLAN))
                        && !port.link().externalNeighbors().isEmpty());
    }

    /**
     * Whether a switch is still joining or a trunk is still forming. Partitions are expected during
     * that time, and are not reported.
     */
    boolean isForming() {
        return rbridges.all().stream().anyMatch(Convergence::isJoining)
                || rbridges.ports().anyMatch(port -> isBecomingTrunk(port) || isTestingCable(port));
    }

    private static boolean isJoining(RBridge rbridge) {
        boolean stillListening =
                rbridge.ports().stream().anyMatch(Port::isListening)
                        && rbridge.ports().stream().allMatch(port -> port.gates().open().isEmpty());
        return rbridge.isConnected()
                && !rbridge.isStalled()
                && !rbridge.hasTrunks()
                && (!rbridge.isSynchronized() || stillListening);
    }

    static boolean isBecomingTrunk(Port port) {
        return (!port.trunk().accepts().isEmpty() && !port.trunk().isAdmitted())
                || (!port.peering().isConfirmed() && !port.peering().accepts().isEmpty());
    }

    boolean isTestingCable(Port port) {
        return isIdle(port) && port.trunk().isNewCable(context.helloInterval());
    }

    /** Whether the port carries nothing, for a reason that no other problem reports. */
    static boolean isIdle(Port port) {
        return port.isUp()
                && !port.facesStations()
                && !port.isDisabled()
                && !port.trunk().isAdmitted()
                && !port.config().peering()
                && !TrunkAdmission.hasAdapterMismatch(port.link());
    }
}
