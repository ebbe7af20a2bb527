package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.route.Arc;
import org.onosproject.trill.core.route.DistributionTree;
import org.onosproject.trill.core.route.Forest;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Subtree;

/** Works out a label's {@link Flood} entries, and gives them to the switches. */
final class Floods {
    private static final int SHARED_SUBTREES = 256;

    private final Switches switches;
    private final TreeRollout rollout;
    private final SingleTagFloods singleTag = new SingleTagFloods();

    /** The labels whose floods omit a branch, because its port may not send on the tree yet. */
    private final Set<LabelPlan> silenced = new LinkedHashSet<>();

    /** The subtrees of this round. A foreign RBridge's range gives many labels the same members. */
    private final Map<List<Object>, Subtree> shared = new HashMap<>();

    private int serialUnicast;

    Floods(Switches switches, TreeRollout rollout) {
        this.switches = switches;
        this.rollout = rollout;
    }

    /**
     * Removes every flood from the plans. A flood that is then put back unchanged causes no update.
     */
    void reset(int serialUnicast) {
        this.serialUnicast = serialUnicast;
        singleTag.clear();
        switches.all().forEach(plan -> plan.removeIf(PlanKey.Kind.FLOOD, key -> true));
    }

    /** Whether any flood names a next hop, and so must follow the routes. */
    boolean followRoutes() {
        return serialUnicast > 0;
    }

    List<LabelPlan> takeSilenced() {
        List<LabelPlan> taken = new ArrayList<>(silenced);
        silenced.clear();
        return taken;
    }

    /** Brings the changed groups up to date, or all the label's floods if it is stale. */
    void update(LabelPlan label, Collection<Set<Integer>> parts) {
        Set<Optional<MacAddress>> groups = new LinkedHashSet<>();
        label.changedGroups.forEach(group -> groups.add(Optional.of(group)));
        if (label.stale) {
            groups.add(Optional.empty());
            label.groups.keySet().forEach(group -> groups.add(Optional.of(group)));
        }
        Set<SwitchPlan> carriers = new LinkedHashSet<>();
        for (Set<Integer> members : parts) {
            Part part = new Part(label, members);
            part.carriers.forEach(index -> carriers.add(switches.at(index)));
            groups.forEach(part::update);
        }
        for (SwitchPlan former : label.carriers) {
            for (Optional<MacAddress> group : groups) {
                if (!carriers.contains(former)
                        || (group.isPresent() && !label.prunes(group.get()))) {
                    remove(former, label.label, group);
                }
            }
        }
        label.carriers = ImmutableList.copyOf(carriers);
    }

    /** Call it after each round of updates. */
    void finish() {
        singleTag.merge();
        shared.clear();
    }

    private void put(int index, Flood flood) {
        if (switches.routing().graph().node(index).singleTag()) {
            singleTag.put(switches.at(index), flood);
        } else {
            switches.at(index).put(flood);
        }
    }

    private void remove(SwitchPlan plan, Label label, Optional<MacAddress> group) {
        if (!singleTag.remove(plan, label, group)) {
            plan.remove(PlanKey.flood(label, group));
        }
    }

    /** One label in one part of the campus. */
    private final class Part {
        private final Graph graph = switches.routing().graph();
        private final LabelPlan label;
        private final Set<Integer> members;
        private final Tree tree;
        private final Subtree subtree;
        private final Map<Tree, Subtree> others = new LinkedHashMap<>();

        /** Our switches on any of these subtrees. */
        private final Set<Integer> carriers = new LinkedHashSet<>();

        Part(LabelPlan label, Set<Integer> members) {
            this.label = label;
            this.members = members;
            int any = members.iterator().next();
            Forest forest = switches.routing().forest();
            DistributionTree chosen = forest.treeOf(label.label, any);
            tree = Routing.name(chosen, any).orElseThrow();
            subtree = subtree(chosen);
            carriers.addAll(subtree.branches().keySet());
            if (members.stream().anyMatch(this::isForeign)) {
                for (DistributionTree other : forest.treesFor(label.label.isFine(), any)) {
                    if (other.number() != chosen.number()) {
                        others.put(Routing.name(other, any).orElseThrow(), subtree(other));
                    }
                }
                others.values().forEach(other -> carriers.addAll(other.branches().keySet()));
            }
            if (graph.standard()) {
                carriers.removeIf(this::isForeign);
            }
        }

        void update(Optional<MacAddress> group) {
            if (group.isEmpty()) {
                putAll(group, subtree.branches(), members, at -> true);
                return;
            }
            Set<Endpoint> listed = label.groups.get(group.get());
            if (listed != null && label.prunes(group.get())) {
                Set<Endpoint> receivers = label.stations.membership().lags().withMembers(listed);
                Set<Integer> egresses = new TreeSet<>();
                for (Endpoint at : Sets.intersection(receivers, label.attachments.keySet())) {
                    egresses.add(graph.indexOf(at.port().deviceId()));
                }
                egresses.retainAll(members);
                putAll(group, subtree.prunedTo(egresses), egresses, receivers::contains);
            }
        }

        private void putAll(
                Optional<MacAddress> group,
                Map<Integer, Set<PortNumber>> branches,
                Set<Integer> egresses,
                Predicate<Endpoint> receives) {
            LabelMembership membership = label.stations.membership();
            Map<DeviceId, List<EgressPort>> egressPorts = membership.egressPorts(receives);
            ListMultimap<DeviceId, LagPort> lagPorts = membership.lags().lagPorts(receives);
            for (int index : carriers) {
                DeviceId device = graph.node(index).device();
                boolean served = members.contains(index);
                ImmutableFlood flood =
                        ImmutableFlood.of(
                                label.label,
                                group,
                                tree,
                                sending(tree, index, branches),
                                served ? serialCopies(index, egresses) : List.of(),
                                served,
                                served ? egressPorts.getOrDefault(device, List.of()) : List.of());
                if (served) {
                    flood =
                            flood.withLagPorts(lagPorts.get(device))
                                    .withForeignMembers(membership.foreignMembers(device));
                }
                put(index, others.isEmpty() ? flood : flood.withOtherTrees(otherTrees(index)));
            }
        }

        private Map<Tree, ImmutableList<PortNumber>> otherTrees(int index) {
            return Maps.transformEntries(
                    others, (name, other) -> sending(name, index, other.branches()));
        }

        private Subtree subtree(DistributionTree on) {
            boolean fine = label.label.isFine();
            if (label.foreign.isEmpty()) {
                return new Subtree(on, members, fine);
            }
            if (shared.size() >= SHARED_SUBTREES) {
                shared.clear();
            }
            return shared.computeIfAbsent(
                    List.of(on, fine, members), absent -> new Subtree(on, members, fine));
        }

        private boolean isForeign(int index) {
            return graph.node(index).foreign();
        }

        private ImmutableList<PortNumber> sending(
                Tree on, int index, Map<Integer, Set<PortNumber>> branches) {
            List<PortNumber> sending = new ArrayList<>(branches.getOrDefault(index, Set.of()));
            if (sending.removeIf(port -> rollout.isSilent(on.number(), index, port))) {
                silenced.add(label);
            }
            return ImmutableList.copyOf(sending);
        }

        /**
         * The serial unicast copies, which follow the routes rolled out so far. If a route is
         * missing or would lose the label, the tree is used instead.
         */
        private List<SerialCopy> serialCopies(int ingress, Set<Integer> egresses) {
            // A serial copy looks like unicast, so each of a bond's switches could send it to the
            // bond.
            boolean hasBond = !label.stations.membership().lags().isEmpty();
            if (!label.label.isFine()
                    || hasBond
                    || serialUnicast == 0
                    || oneForEachRBridge(members).size() - 1 > serialUnicast) {
                return List.of();
            }
            List<SerialCopy> copies = new ArrayList<>();
            for (int egress : Sets.difference(oneForEachRBridge(egresses), Set.of(ingress))) {
                Nickname nickname = graph.nickname(egress);
                Route route = (Route) switches.at(ingress).get(PlanKey.route(nickname));
                if (route == null || !switches.routing().paths().delivers(ingress, egress, true)) {
                    return List.of();
                }
                List<Hop> hops = route.nextHops();
                int choice = (label.label.high() + label.label.low()) % hops.size();
                Arc arc = switches.routing().arc(ingress, hops.get(choice));
                if (graph.standard() && (arc == null || !arc.carriesLabels())) {
                    return List.of();
                }
                copies.add(ImmutableSerialCopy.of(nickname, hops.get(choice)));
            }
            return copies;
        }

        /** A foreign RBridge is a member under each of its nicknames, and must get one copy. */
        private Set<Integer> oneForEachRBridge(Set<Integer> indexes) {
            if (label.foreign.isEmpty()) {
                return indexes;
            }
            Set<Long> seen = new HashSet<>();
            Set<Integer> kept = new TreeSet<>(indexes);
            kept.removeIf(index -> isForeign(index) && !seen.add(graph.node(index).systemId()));
            return kept;
        }
    }
}
