package org.onosproject.trill.core.link.model;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The ports whose links must be evaluated again. */
public final class DirtyPorts {
    private final Set<Port> changed = new LinkedHashSet<>();
    private final Set<Port> rewired = new LinkedHashSet<>();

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

    public void forget(Adjacency adjacency) {
        adjacency.receiver().stopHearing(adjacency.sender());
        rewired.add(adjacency.receiver());
        rewired.add(adjacency.sender());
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
