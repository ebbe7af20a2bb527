package org.onosproject.trill.core.link.model;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onosproject.trill.api.VlanSet;

/** The ports whose links must be evaluated again. */
public final class DirtyPorts {
    private final Set<Port> changed = new LinkedHashSet<>();
    private final Set<Port> rewired = new LinkedHashSet<>();

    private final Map<Port, VlanSet> macFlushes = new LinkedHashMap<>();

    public void mark(Port port) {
        changed.add(port);
    }

    public void markIf(boolean condition, Port port) {
        if (condition) {
            mark(port);
        }
    }

    /** Notes that one port has heard another. If that is new, their links will be merged. */
    public Adjacency hear(Port receiver, Port sender) {
        Adjacency adjacency =
                receiver.adjacencyTo(sender)
                        .orElseGet(
                                () -> {
                                    rewired.add(receiver);
                                    receiver.helloSchedule().trigger();
                                    return receiver.startHearing(sender);
                                });
        adjacency.heard();
        markIf(receiver.liveness().showedLife(), receiver);
        markIf(sender.liveness().showedLife(), sender);
        return adjacency;
    }

    /** Notes that a frame which was sent in one VLAN has arrived in another, or in the same. */
    public void join(Adjacency adjacency, int sent, int arrived) {
        Port receiver = adjacency.receiver();
        if (adjacency.joinedVlans().heard(sent, arrived)
                && (sent != arrived || receiver.link().isGuarded())) {
            mark(receiver);
        }
    }

    /** Notes that the port has joined an aggregation or left one, which changes its link. */
    public void rewire(Port port) {
        rewired.add(port);
    }

    public void forget(Adjacency adjacency) {
        adjacency.receiver().stopHearing(adjacency.sender());
        rewired.add(adjacency.receiver());
        rewired.add(adjacency.sender());
    }

    /** Notes that the stations which the port has learned in these VLANs may be elsewhere. */
    public void flushMacs(Port port, VlanSet vlans) {
        macFlushes.merge(port, vlans, VlanSet::union);
        mark(port);
    }

    public Map<Port, VlanSet> takeMacFlushes() {
        Map<Port, VlanSet> taken = ImmutableMap.copyOf(macFlushes);
        macFlushes.clear();
        return taken;
    }

    public boolean isEmpty() {
        return changed.isEmpty() && rewired.isEmpty();
    }

    public List<Port> takeRewired() {
        return take(rewired);
    }

    /** Returns the links of the marked ports, and clears the marks. */
    public Set<Link> takeLinks() {
        return take(changed).stream().map(Port::link).collect(toImmutableSet());
    }

    private static List<Port> take(Set<Port> ports) {
        List<Port> taken = List.copyOf(ports);
        ports.clear();
        return taken;
    }
}
