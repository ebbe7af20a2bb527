package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.route.DistributionTree;

/**
 * The labels whose floods pass one of our switches on the way between two foreign RBridges. They
 * need entries even if we do not serve them.
 */
final class TransitLabels {
    /**
     * The most of them that we do not serve. Past that none is planned, as any choice loses some.
     */
    static final int MAX = 65_536;

    private final Switches switches;
    private final ForeignInterests interests;
    private final RangeSet<Integer> crossing = TreeRangeSet.create();
    private final Map<DistributionTree, int[]> pieces = new HashMap<>();
    private int size;
    private boolean treesMoved;
    private boolean exceeded;

    TransitLabels(Switches switches, ForeignInterests interests) {
        this.switches = switches;
        this.interests = interests;
    }

    boolean exceeded() {
        return exceeded;
    }

    boolean isPlanned(Label label) {
        return !exceeded && crossing.contains(LabelRanges.ordinal(label));
    }

    void forEachPlanned(RangeSet<Integer> among, Consumer<Label> action) {
        if (!exceeded) {
            among.asRanges()
                    .forEach(range -> LabelRanges.forEach(crossing.subRangeSet(range), action));
        }
    }

    /** Makes the next update look at every label. */
    void followTrees() {
        treesMoved = true;
    }

    /** Whether an update is due even if no label's members have changed. */
    boolean isStale(boolean servedChanged) {
        return treesMoved || (servedChanged && size > MAX);
    }

    /**
     * Returns the labels that may have become planned, or ceased to be.
     *
     * @param changed the labels whose foreign members have changed since the last call
     * @param served the labels that we serve
     */
    RangeSet<Integer> update(RangeSet<Integer> changed, Set<Label> served) {
        RangeSet<Integer> affected = TreeRangeSet.create();
        for (Range<Integer> range :
                (treesMoved ? ImmutableRangeSet.of(LabelRanges.ALL) : changed).asRanges()) {
            RangeSet<Integer> before = TreeRangeSet.create(crossing.subRangeSet(range));
            RangeSet<Integer> after = search(range);
            affected.addAll(LabelRanges.differences(before, after));
            size += LabelRanges.size(after) - LabelRanges.size(before);
            crossing.remove(range);
            crossing.addAll(after);
        }
        treesMoved = false;
        pieces.clear();
        if (exceeded != exceeds(served)) {
            exceeded = !exceeded;
            affected.addAll(crossing);
        }
        return affected;
    }

    private boolean exceeds(Set<Label> served) {
        if (size <= MAX || size - served.size() > MAX) {
            return size > MAX;
        }
        return size - served.stream().map(LabelRanges::ordinal).filter(crossing::contains).count()
                > MAX;
    }

    private RangeSet<Integer> search(Range<Integer> range) {
        RangeSet<Integer> found = TreeRangeSet.create();
        interests.forEachRun(
                range,
                (run, members) -> {
                    for (boolean fine : new boolean[] {false, true}) {
                        Range<Integer> kind = fine ? LabelRanges.FINE : LabelRanges.VLANS;
                        if (run.isConnected(kind) && crosses(members, fine)) {
                            found.add(run.intersection(kind));
                        }
                    }
                });
        return found;
    }

    /** Whether some tree joins two members that lie in different pieces of it. */
    private boolean crosses(ForeignMembers members, boolean fine) {
        int[] indexes = members.indexes().toArray();
        Routing routing = switches.routing();
        for (DistributionTree tree : routing.forest().trees()) {
            Map<Integer, Integer> byTop = new HashMap<>();
            for (int index : indexes) {
                int piece = pieces.computeIfAbsent(tree, DistributionTree::pieces)[index];
                if (byTop.computeIfAbsent(tree.top(index, fine), top -> piece) != piece
                        && routing.forest().treesFor(fine, index).contains(tree)) {
                    return true;
                }
            }
        }
        return false;
    }
}
