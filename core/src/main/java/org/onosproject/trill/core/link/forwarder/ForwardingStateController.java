package org.onosproject.trill.core.link.forwarder;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.link.liveness.Fencing;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.ImmutableBlockReason;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;
import org.onosproject.trill.core.link.model.VlanMappingTable;

/**
 * Keeps the invariant: on each link, for each VLAN, at most one port passes native frames. An
 * aggregation counts as one port. A gate is open exactly when its port is appointed and there is no
 * reason to block it.
 */
public final class ForwardingStateController {

    private final Context context;
    private final Fencing fencing;
    private final List<BlockingRule> rules;

    public ForwardingStateController(Context context, Fencing fencing, List<BlockingRule> rules) {
        this.context = context;
        this.fencing = fencing;
        this.rules = List.copyOf(rules);
    }

    /**
     * Opens and shuts the link's gates. It takes one port at a time, so that each sees what the
     * earlier ones have opened.
     */
    public void update(Link link) {
        for (Port port : link.ports()) {
            VlanSet before = port.gates().open();
            VlanSet open = port.gates().appointed();
            for (BlockReason block : blockReasons(port)) {
                open = open.minus(block.vlans());
                if (block.vlans().intersects(before)) {
                    context.log(
                            EventView.Kind.INHIBITION,
                            "inhibited",
                            port,
                            "VLANs " + block.vlans().intersect(before) + " " + block.describe());
                }
            }
            port.gates().setOpen(open);
            if (!open.minus(before).isEmpty()) {
                context.log(
                        EventView.Kind.FORWARDER,
                        "forwarding",
                        port,
                        "forwards VLANs " + open.minus(before));
            }
        }
    }

    /**
     * Why the port's appointed VLANs are blocked. Each VLAN appears once, under its most important
     * reason.
     */
    public List<BlockReason> blockReasons(Port port) {
        VlanSet unexplained = port.gates().appointed();
        if (unexplained.isEmpty()) {
            return List.of();
        }
        List<BlockReason> reasons = new ArrayList<>();
        if (!port.isUp()) {
            reasons.add(
                    BlockReason.waiting(
                            VlanSet.ALL, "the port is down, and its last Hello has not expired"));
        }
        reasons.addAll(port.timers().blockReasons());
        rules.forEach(rule -> reasons.addAll(rule.blockReasons(port)));
        for (Port other : port.link().ports()) {
            if (!port.member().isWith(other) && mayForward(other)) {
                reasons.add(
                        BlockReason.waiting(
                                sharedWith(port, other), fencing.whyItMayForward(other)));
            }
        }
        if (!port.rbridge().isSynchronized()) {
            reasons.add(
                    BlockReason.waiting(
                            unexplained.minus(port.gates().open()), "its switch is out of touch"));
        }
        List<BlockReason> blocks = new ArrayList<>();
        for (BlockReason reason : reasons) {
            if (reason.vlans().intersects(unexplained)) {
                blocks.add(
                        ImmutableBlockReason.copyOf(reason)
                                .withVlans(reason.vlans().intersect(unexplained)));
                unexplained = unexplained.minus(reason.vlans());
            }
        }
        return blocks;
    }

    /** The port's VLANs whose frames would also reach a gate that the other port may have open. */
    private static VlanSet sharedWith(Port port, Port other) {
        Link link = port.link();
        VlanSet open = other.gates().mayBeOpen();
        if (!link.isGuarded()) {
            return VlanMappingTable.closure(open, link.mapped());
        }
        Predicate<PortVlan> mayBeOpen =
                member -> member.port() == other && open.contains(member.vlan());
        return port.gates()
                .appointed()
                .filter(
                        vlan ->
                                link.segments().containing(PortVlan.of(port, vlan)).stream()
                                        .anyMatch(mayBeOpen));
    }

    /** A carrier can return at any moment, so a port that is down counts until its gates shut. */
    private boolean mayForward(Port port) {
        return (port.mayHaveCarrier() || !port.gates().areShut())
                && !port.gates().mayBeOpen().isEmpty()
                && !fencing.isHarmless(port);
    }
}
