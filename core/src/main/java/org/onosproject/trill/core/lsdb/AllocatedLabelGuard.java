package org.onosproject.trill.core.lsdb;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import java.util.List;
import java.util.Map;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;

/**
 * Shuts the endpoints of a tenant whose label we allocated, while a peer serves that label. Two
 * campuses allocate from the same range, and would otherwise join two strangers' networks.
 */
public final class AllocatedLabelGuard implements BlockingRule {
    private final RBridges rbridges;
    private List<NodeState> peers = List.of();
    private RangeSet<Label> served = ImmutableRangeSet.of();

    public AllocatedLabelGuard(RBridges rbridges) {
        this.rbridges = rbridges;
    }

    /** Takes what the peers announce. Returns the ports whose shut VLANs that changes. */
    public List<Port> update(List<NodeState> announced) {
        if (announced.equals(peers)) {
            return List.of();
        }
        peers = announced;
        RangeSet<Label> before = served;
        served = TreeRangeSet.create();
        peers.forEach(peer -> served.addAll(peer.interests()));
        return rbridges.ports()
                .filter(port -> !shut(port, before).equals(shut(port)))
                .collect(toImmutableList());
    }

    public VlanSet shut(Port port) {
        return shut(port, served);
    }

    private static VlanSet shut(Port port, RangeSet<Label> served) {
        return served.isEmpty()
                ? VlanSet.NONE
                : VlanSet.of(
                        port.config().endpoints().entrySet().stream()
                                .filter(
                                        each ->
                                                each.getValue().labelAllocated()
                                                        && served.contains(
                                                                port.config().label(each.getKey())))
                                .mapToInt(Map.Entry::getKey));
    }

    @Override
    public List<BlockReason> blockReasons(Port port) {
        return served.isEmpty()
                ? List.of()
                : List.of(
                        BlockReason.of(
                                shut(port),
                                ForwarderView.State.CONFLICT,
                                "a peer serves the label that was allocated to the tenant"));
    }
}
