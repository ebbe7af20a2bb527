package org.onosproject.trill.core.link.lag;

import com.google.common.collect.Maps;
import java.util.Map;
import java.util.WeakHashMap;
import org.onosproject.trill.core.link.model.FloodRole;
import org.onosproject.trill.core.link.model.LacpState;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.LagMember;
import org.onosproject.trill.core.link.model.PendingAck;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;

/**
 * Decides when the LACP partner may use a member. The campus must be ready first, and must stop
 * first.
 */
final class LacpSync {
    private final RBridges rbridges;
    private final FloodRoles floodRoles;

    /** For each member that is being withdrawn, the switches that may still send it unicast. */
    private final Map<Port, Map<RBridge, PendingAck>> senders = new WeakHashMap<>();

    LacpSync(RBridges rbridges, FloodRoles floodRoles) {
        this.rbridges = rbridges;
        this.floodRoles = floodRoles;
    }

    /** The partner may use an aggregation that is still shut, since our Hellos must get through. */
    void update(Lag lag, Port port) {
        LacpState lacp = port.lacp();
        LagMember member = port.member();
        if (member.withdrawal().isEmpty()) {
            senders.remove(port);
        }
        if (!port.isUp() || lacp.partner().isEmpty() || member.standby().isPresent()) {
            lacp.setInSync(false);
        } else if (member.withdrawal().isPresent()) {
            lacp.setInSync(lacp.isInSync() && !isIdle(port));
        } else if (!lacp.isInSync()) {
            boolean sendsOnce =
                    floodRoles.notFiltering(port).isEmpty()
                            && (member.role().designated()
                                    || !member.mayHaveRole(FloodRole::designated));
            // A partner that has not seen a new key might give up a working port for this one.
            boolean selected =
                    lacp.isSelected() && lacp.heard().orElseThrow().partner().key() == lag.key();
            lacp.setInSync(
                    lag.isInService()
                            ? port.isForwarding() && UnicastShares.isAcknowledged(port) && sendsOnce
                            : selected);
        }
    }

    /**
     * Whether the campus has stopped sending by a member that is being withdrawn, as far as it can.
     */
    private boolean isIdle(Port port) {
        if (port.member().ports().stream().noneMatch(FloodRoles::isUsable)) {
            return true;
        }
        if (port.member().isDistributing() || port.member().mayHaveRole(FloodRole::designated)) {
            return false;
        }
        Map<RBridge, PendingAck> acks =
                senders.computeIfAbsent(
                        port, key -> Maps.toMap(rbridges.all(), RBridge::pendingAck));
        return acks.entrySet().stream()
                .allMatch(ack -> ack.getValue().isConfirmed() || !ack.getKey().isSynchronized());
    }
}
