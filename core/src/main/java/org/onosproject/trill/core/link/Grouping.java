package org.onosproject.trill.core.link;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Keeps each {@link Link} equal to a set of ports that are joined by adjacencies. */
final class Grouping {
    private final Agenda agenda;
    private final Election election;
    private final Set<Port> scrambled = new LinkedHashSet<>();

    Grouping(Agenda agenda, Election election) {
        this.agenda = agenda;
        this.election = election;
    }

    void regroup() {
        Set<Port> done = new HashSet<>();
        for (Port port : agenda.takeRewired()) {
            agenda.revisit(port);
            if (!done.contains(port)) {
                Set<Port> members = reachableFrom(port);
                done.addAll(members);
                if (!members.equals(Set.copyOf(port.link().ports()))) {
                    form(members);
                }
            }
        }
    }

    /**
     * The ports of links that have split, or merged while in service: stations may be elsewhere.
     */
    Set<Port> takeScrambled() {
        Set<Port> taken = ImmutableSet.copyOf(scrambled);
        scrambled.clear();
        return taken;
    }

    private void form(Set<Port> members) {
        Set<Link> former = members.stream().map(Port::link).collect(toImmutableSet());
        boolean split =
                former.stream()
                        .flatMap(link -> link.ports().stream())
                        .anyMatch(port -> port.isUp() && !members.contains(port));
        long served =
                former.stream()
                        .filter(
                                link ->
                                        link.ports().stream()
                                                .anyMatch(port -> !port.gates().open().isEmpty()))
                        .count();
        if (split || served > 1) {
            scrambled.addAll(members);
        }
        Link link = new Link(members);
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
            for (Port neighbour : next.remove().neighbours()) {
                if (found.add(neighbour)) {
                    next.add(neighbour);
                }
            }
        }
        return found;
    }
}
