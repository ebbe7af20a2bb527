package org.onosproject.trill.core.plan;

import java.util.List;
import java.util.Set;
import org.onosproject.trill.core.route.Forest;
import org.onosproject.trill.core.route.Node;

/**
 * Decides when the trees move to roots that rank higher only by their system IDs. A new root
 * changes every reverse path. Switches that connect in the order of their IDs would each be one, so
 * the trees wait until the best roots have stayed the same for a while.
 */
final class RootDelay {
    /** How long the best roots must stay the same, in milliseconds. */
    static final long DELAY = 3000;

    private List<Node> incumbents = List.of();
    private Set<Node> postponed = Set.of();
    private long deadline = Long.MAX_VALUE;

    boolean holding() {
        return !postponed.isEmpty();
    }

    /** The roots that the next forest keeps. */
    List<Node> incumbents() {
        return incumbents;
    }

    /** Takes the forest that is being rolled out. */
    void follow(Forest forest) {
        incumbents = forest.incumbents();
        if (!postponed.equals(forest.postponedRoots())) {
            postponed = forest.postponedRoots();
            deadline = Long.MAX_VALUE;
        }
    }

    /** Returns true if the delay has ended, so that the forest must be computed again. */
    boolean tick(long now) {
        if (!holding() || incumbents.isEmpty()) {
            return false;
        }
        deadline = Math.min(deadline, now + DELAY);
        if (now >= deadline) {
            incumbents = List.of();
        }
        return incumbents.isEmpty();
    }
}
