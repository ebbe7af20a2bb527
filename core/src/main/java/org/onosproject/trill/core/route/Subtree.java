package org.onosproject.trill.core.route;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.onosproject.net.PortNumber;

/** The least part of a distribution tree that joins a label's RBridges (RFC 6325 section 4.5.3). */
public final class Subtree {
    private static final Comparator<PortNumber> BY_NUMBER = comparingLong(PortNumber::toLong);

    private final DistributionTree tree;
    private final Collection<Integer> members;
    private final boolean fine;

    /** The RBridges whose uplinks are in the subtree. */
    private final List<Integer> children = new ArrayList<>();

    private final Map<Integer, Set<PortNumber>> branches;

    /**
     * Joins the members, which must be distinct and in one part of the campus. Where the tree does
     * not carry the label, those on each side are joined only to each other.
     *
     * @param fine whether the label is fine-grained
     */
    public Subtree(DistributionTree tree, Collection<Integer> members, boolean fine) {
        this.tree = tree;
        this.members = members;
        this.fine = fine;
        Multiset<Integer> below = countBelow(members);
        for (Multiset.Entry<Integer> above : below.entrySet()) {
            if (above.getCount() < below.count(tree.top(above.getElement(), fine))) {
                children.add(above.getElement());
            }
        }
        branches = branchesTo(members);
        // The parent of a LAN is no carrier when all the members are below that LAN.
        branches.entrySet()
                .removeIf(at -> at.getValue().size() < 2 && !members.contains(at.getKey()));
    }

    /** Each RBridge that serves or carries the label, with its ports that lead to a member. */
    public Map<Integer, Set<PortNumber>> branches() {
        return branches;
    }

    /** The same RBridges, each with its ports that lead to one of these members. */
    public Map<Integer, Set<PortNumber>> prunedTo(Collection<Integer> receivers) {
        Map<Integer, Set<PortNumber>> pruned = branchesTo(receivers);
        pruned.keySet().retainAll(branches.keySet());
        return pruned;
    }

    /** The RBridges whose uplinks are in the subtree. */
    public List<Integer> children() {
        return Collections.unmodifiableList(children);
    }

    private Map<Integer, Set<PortNumber>> branchesTo(Collection<Integer> receivers) {
        Multiset<Integer> below = countBelow(receivers);
        Map<Integer, Set<PortNumber>> ports = new HashMap<>();
        members.forEach(member -> portsOf(ports, member));
        for (int child : children) {
            Arc uplink = requireNonNull(tree.uplink(child));
            Set<PortNumber> ofParent = portsOf(ports, uplink.to());
            Set<PortNumber> ofChild = portsOf(ports, child);
            if (below.contains(child)) {
                ofParent.add(uplink.farPort());
            }
            if (below.count(child) < below.count(tree.top(child, fine))) {
                ofChild.add(uplink.port());
            }
        }
        return ports;
    }

    private static Set<PortNumber> portsOf(Map<Integer, Set<PortNumber>> ports, int index) {
        return ports.computeIfAbsent(index, absent -> new TreeSet<>(BY_NUMBER));
    }

    /** For each RBridge, how many of these are at or below it. */
    private Multiset<Integer> countBelow(Collection<Integer> rbridges) {
        Multiset<Integer> below = HashMultiset.create();
        for (int index : rbridges) {
            below.add(index);
            for (int at = index; at != tree.top(index, fine); ) {
                at = requireNonNull(tree.uplink(at)).to();
                below.add(at);
            }
        }
        return below;
    }
}
