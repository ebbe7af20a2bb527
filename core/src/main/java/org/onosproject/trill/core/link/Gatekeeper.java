package org.onosproject.trill.core.link;

import java.util.ArrayList;
import java.util.List;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.EventView;

/**
 * Keeps the invariant: on each link, for each VLAN, at most one port passes native frames. A gate
 * is open exactly when its port is appointed and nothing holds it.
 */
public final class Gatekeeper {
    /** Reasons to hold a gate that lie beyond its link. */
    public interface Veto {
        List<Hold> holds(Port port);
    }

    private final Context context;
    private final Fencing fencing;
    private final Veto veto;

    Gatekeeper(Context context, Fencing fencing, Veto veto) {
        this.context = context;
        this.fencing = fencing;
        this.veto = veto;
    }

    /** One port at a time, so that each sees what the ones before it have opened. */
    void operate(Link link) {
        for (Port port : link.ports()) {
            VlanSet before = port.gates().open();
            VlanSet open = port.gates().appointed();
            for (Hold hold : holds(port)) {
                open = open.minus(hold.vlans());
                if (hold.vlans().intersects(before)) {
                    context.log(
                            EventView.Kind.INHIBITION,
                            port,
                            "VLANs " + hold.vlans().intersect(before) + " " + hold.describe());
                }
            }
            port.gates().setOpen(open);
            if (!open.minus(before).isEmpty()) {
                context.log(EventView.Kind.FORWARDER, port, "forwards VLANs " + open.minus(before));
            }
        }
    }

    /**
     * Why gates of the port's appointed VLANs are shut: each VLAN once, under its weightiest
     * reason.
     */
    public List<Hold> holds(Port port) {
        VlanSet unexplained = port.gates().appointed();
        if (unexplained.isEmpty()) {
            return List.of();
        }
        List<Hold> reasons = new ArrayList<>();
        if (!port.isUp()) {
            reasons.add(
                    Hold.waiting(
                            VlanSet.ALL, "the port is down, and its last Hello has not expired"));
        }
        reasons.addAll(port.timers().holds());
        reasons.addAll(veto.holds(port));
        for (Port other : port.link().ports()) {
            if (other != port && mayForward(other)) {
                reasons.add(
                        Hold.waiting(
                                Mappings.closure(other.gates().mayBeOpen(), port.link().mapped()),
                                fencing.whyItMayForward(other)));
            }
        }
        if (!port.rbridge().isInTouch()) {
            reasons.add(
                    Hold.waiting(
                            unexplained.minus(port.gates().open()), "its switch is out of touch"));
        }
        List<Hold> holds = new ArrayList<>();
        for (Hold reason : reasons) {
            if (reason.vlans().intersects(unexplained)) {
                holds.add(
                        ImmutableHold.copyOf(reason)
                                .withVlans(reason.vlans().intersect(unexplained)));
                unexplained = unexplained.minus(reason.vlans());
            }
        }
        return holds;
    }

    private boolean mayForward(Port port) {
        boolean mayHaveCarrier = port.isUp() || port.whereabouts().hasEchoedWhileDown();
        return mayHaveCarrier && !port.gates().mayBeOpen().isEmpty() && !fencing.isHarmless(port);
    }
}
