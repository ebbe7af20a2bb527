package org.onosproject.trill.core.lsdb;

import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.link.liveness.Fencing;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.model.VlanForwardingState;

/**
 * Keeps a label's new endpoints shut until the ones that it has lost are known to be shut.
 *
 * <p>Switches take a change at different times. If two tenants swapped labels without this, one's
 * new endpoint would for a moment share a label with the other's old one.
 */
public final class LabelMoveGuard implements BlockingRule {
    private final RBridges rbridges;
    private final Fencing fencing;
    private final Set<Port> watched = new LinkedHashSet<>();
    private Map<Label, Port> retiring = Map.of();

    public LabelMoveGuard(RBridges rbridges, Fencing fencing) {
        this.rbridges = rbridges;
        this.fencing = fencing;
    }

    /** Call it when the ports have taken new settings. */
    public void configured() {
        rbridges.ports().filter(port -> !port.gates().closing().isEmpty()).forEach(watched::add);
    }

    /** Recomputes which labels are blocked. Returns true if that changed. */
    public boolean update() {
        Map<Label, Port> found = new HashMap<>();
        watched.removeIf(port -> port.gates().closing().isEmpty());
        for (Port port : watched) {
            if (!fencing.isFenced(port.rbridge())) {
                port.gates()
                        .closing()
                        .forEach(
                                closing ->
                                        lost(port.config(), closing)
                                                .forEach(label -> found.put(label, port)));
            }
        }
        boolean changed = !found.keySet().equals(retiring.keySet());
        retiring = found;
        return changed;
    }

    /**
     * For each label, the switches that are out of touch and may still serve an endpoint that it
     * has lost.
     */
    public SetMultimap<Label, RBridge> leftOpen() {
        SetMultimap<Label, RBridge> found = LinkedHashMultimap.create();
        for (Port port : watched) {
            if (!port.rbridge().isSynchronized() && !fencing.isFenced(port.rbridge())) {
                port.gates().closing().stream()
                        .flatMap(closing -> lost(port.config(), closing))
                        .forEach(label -> found.put(label, port.rbridge()));
            }
        }
        return found;
    }

    private static Stream<Label> lost(PortConfig now, VlanForwardingState.Closing closing) {
        PortConfig then = closing.config();
        return closing.vlans().stream()
                .filter(
                        vlan ->
                                !now.vlans().contains(vlan)
                                        || !now.label(vlan).equals(then.label(vlan)))
                .mapToObj(then::label);
    }

    @Override
    public List<BlockReason> blockReasons(Port port) {
        if (retiring.isEmpty()) {
            return List.of();
        }
        Map<Port, List<Integer>> waiting = new LinkedHashMap<>();
        for (int vlan : port.gates().appointed().minus(port.gates().open())) {
            Port former = retiring.get(port.config().label(vlan));
            if (former != null) {
                waiting.computeIfAbsent(former, key -> new ArrayList<>()).add(vlan);
            }
        }
        List<BlockReason> blocks = new ArrayList<>();
        waiting.forEach(
                (former, vlans) ->
                        blocks.add(
                                BlockReason.waiting(
                                        VlanSet.copyOf(vlans),
                                        former
                                                + " has not yet confirmed that it has left the label")));
        return blocks;
    }
}
