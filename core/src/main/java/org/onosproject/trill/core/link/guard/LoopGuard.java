package org.onosproject.trill.core.link.guard;

import java.util.List;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.HelloSchedule;
import org.onosproject.trill.core.link.model.Port;

/**
 * Shuts a port whose own Hellos or broadcast probes come back to it. Its link would send every
 * flood back too, and the switch would learn the campus's stations there. The port goes on sending
 * both, and opens again when they have stopped returning.
 */
public final class LoopGuard implements BlockingRule {
    /** A looping LAN is full of frames and loses many Hellos, so six must be missed in a row. */
    private static final int HOLDING_TIMES = 2;

    private static final String CAUSE = "the port's own frames come back to it";

    private final Context context;
    private final DirtyPorts dirtyPorts;

    LoopGuard(Context context, DirtyPorts dirtyPorts) {
        this.context = context;
        this.dirtyPorts = dirtyPorts;
    }

    /**
     * Takes a frame that the port or its aggregation sent in one VLAN, and that has come back in
     * another or in the same.
     */
    public void reflected(Port port, int sent, int arrived) {
        port.member().ports().forEach(member -> shutIfLooped(member, sent, arrived));
    }

    private void shutIfLooped(Port port, int sent, int arrived) {
        if (!port.config().loopGuard() || !port.facesStations()) {
            return;
        }
        if (port.link().isGuarded()) {
            shut(port, port.config().vlans().filter(vlan -> vlan == arrived));
        } else if (sent == arrived) {
            // Otherwise the LAN maps one VLAN into another, for which the draft has its own rule.
            shut(port, port.config().vlans());
            port.guard().setReflectingVlan(sent);
        }
    }

    /** Shuts the VLANs for the full time, from now. */
    public void shut(Port port, VlanSet vlans) {
        if (port.guard()
                .looped()
                .extend(
                        ForwarderView.Timer.VLAN,
                        vlans,
                        HOLDING_TIMES * context.holdingTime(),
                        CAUSE)) {
            dirtyPorts.flushMacs(port, vlans);
        }
    }

    /** The VLANs in which the port must test whether the loop is still there. */
    public static VlanSet toProbe(Port port) {
        VlanSet looped = port.guard().looped().vlans().intersect(port.config().vlans());
        int reflecting = port.guard().reflectingVlan();
        return !port.link().isGuarded() && looped.contains(reflecting)
                ? VlanSet.of(reflecting)
                : HelloSchedule.firstRound(looped);
    }

    void update(Port port) {
        if (!port.config().loopGuard() || !port.facesStations()) {
            port.guard().looped().clear();
        }
    }

    @Override
    public List<BlockReason> blockReasons(Port port) {
        return List.of(
                BlockReason.of(port.guard().looped().vlans(), ForwarderView.State.CONFLICT, CAUSE));
    }
}
