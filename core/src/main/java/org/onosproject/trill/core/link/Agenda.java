package org.onosproject.trill.core.link;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The ports whose links must be looked at again. */
final class Agenda {
    private final Set<Port> changed = new LinkedHashSet<>();
    private final Set<Port> rewired = new LinkedHashSet<>();

    void revisit(Port port) {
        changed.add(port);
    }

    void revisitIf(boolean condition, Port port) {
        if (condition) {
            revisit(port);
        }
    }

    /** Notes that one port has heard another. The first time, their links become one. */
    Adjacency hear(Port receiver, Port sender) {
        Adjacency adjacency =
                receiver.adjacencyTo(sender)
                        .orElseGet(
                                () -> {
                                    rewired.add(receiver);
                                    receiver.schedule().trigger();
                                    return receiver.startHearing(sender);
                                });
        adjacency.heard();
        revisitIf(receiver.whereabouts().showedLife(), receiver);
        revisitIf(sender.whereabouts().showedLife(), sender);
        return adjacency;
    }

    void forget(Adjacency adjacency) {
        adjacency.receiver().stopHearing(adjacency.sender());
        rewired.add(adjacency.receiver());
        rewired.add(adjacency.sender());
    }

    boolean isEmpty() {
        return changed.isEmpty() && rewired.isEmpty();
    }

    List<Port> takeRewired() {
        return take(rewired);
    }

    /** Empties the agenda. */
    Set<Link> takeLinks() {
        return take(changed).stream().map(Port::link).collect(toImmutableSet());
    }

    private static List<Port> take(Set<Port> ports) {
        List<Port> taken = List.copyOf(ports);
        ports.clear();
        return taken;
    }
}
