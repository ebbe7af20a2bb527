package org.onosproject.trill.core.link.drb;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Iterables;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;

/**
 * Keeps each {@link Link} equal to a set of ports that are joined by adjacencies, or are in one
 * aggregation.
 */
public final class LinkDiscovery {
    private final DirtyPorts dirtyPorts;
    private final DrbElection election;

    public LinkDiscovery(DirtyPorts dirtyPorts, DrbElection election) {
        this.dirtyPorts = dirtyPorts;
        this.election = election;
    }

    public void regroup() {
        Set<Port> done = new HashSet<>();
        for (Port port : dirtyPorts.takeRewired()) {
            dirtyPorts.mark(port);
            if (!done.contains(port)) {
                Set<Port> members = reachableFrom(port);
                done.addAll(members);
                if (!members.equals(Set.copyOf(port.link().ports()))) {
                    form(members);
                }
            }
        }
    }

    private void form(Set<Port> members) {
        Set<Link> former = members.stream().map(Port::link).collect(toImmutableSet());
        boolean split =
                former.stream()
                        .flatMap(link -> link.ports().stream())
                        .anyMatch(
                                port ->
                                        port.isUp()
                                                && !members.contains(port)
                                                && port.wasSharedLink());
        long served =
                former.stream()
                        .filter(
                                link ->
                                        link.ports().stream()
                                                .anyMatch(port -> !port.gates().open().isEmpty()))
                        .count();
        Link link = new Link(members);
        // Stations may now be behind another port. A guarded link forgets them VLAN by VLAN.
        if ((split || (served > 1 && link.hasSeveralPorts())) && !link.isGuarded()) {
            members.forEach(port -> dirtyPorts.flushMacs(port, VlanSet.ALL));
        }
        former.stream()
                .map(Link::foreignAppointments)
                .filter(each -> !each.isEmpty())
                .findFirst()
                .ifPresent(link::setForeignAppointments);
        members.forEach(port -> port.setLink(link));
        if (former.size() > 1) {
            election.mergeTimers(link);
        }
    }

    private static Set<Port> reachableFrom(Port start) {
        Set<Port> found = new LinkedHashSet<>(List.of(start));
        Deque<Port> next = new ArrayDeque<>(found);
        while (!next.isEmpty()) {
            Port port = next.remove();
            for (Port neighbour : Iterables.concat(port.neighbours(), port.member().ports())) {
                if (found.add(neighbour)) {
                    next.add(neighbour);
                }
            }
        }
        return found;
    }
}
