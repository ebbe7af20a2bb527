package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Node;

/**
 * Remembers which labels had a foreign member that our switches no longer reach. The plan then
 * shows such a label as whole, since it knows only the RBridges that it has a path to.
 */
final class LostMembers {
    /** So many are remembered for one label, the latest of them. */
    private static final int PER_LABEL = 16;

    private final Planner planner;
    private final SetMultimap<Label, DeviceId> lost = LinkedHashMultimap.create();
    private @Nullable Graph graph;
    private Set<DeviceId> reachable = Set.of();
    private boolean hasSeenAny;

    LostMembers(Planner planner) {
        this.planner = planner;
    }

    /** Call it just before the planner's flush, which drops the members that have left. */
    void update() {
        if (planner.graph().equals(graph)) {
            return;
        }
        graph = planner.graph();
        Set<DeviceId> before = reachable;
        reachable =
                graph.nodes().stream()
                        .filter(Node::foreign)
                        .map(Node::device)
                        .collect(toImmutableSet());
        hasSeenAny |= !reachable.isEmpty();
        lost.values().removeIf(reachable::contains);
        if (!reachable.containsAll(before)) {
            planner.labels().forEach(this::remember);
        }
    }

    private void remember(Label label) {
        Set<DeviceId> members = lost.get(label);
        planner.foreignMembers(label).stream()
                .map(Node::device)
                .filter(device -> !reachable.contains(device))
                .forEach(members::add);
        while (members.size() > PER_LABEL) {
            members.remove(members.iterator().next());
        }
    }

    /** We no longer serve the label. */
    void forget(Label label) {
        lost.removeAll(label);
    }

    /** Until this leader has reached a foreign RBridge, it cannot tell which labels have one. */
    boolean mayLackMember(Label label) {
        return !hasSeenAny || lost.containsKey(label);
    }
}
