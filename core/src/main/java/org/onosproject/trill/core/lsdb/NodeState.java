package org.onosproject.trill.core.lsdb;

import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.immutables.value.Value;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.packet.Capabilities;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.packet.NicknameRecord;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.packet.TreeCounts;

/** What all the fragments of one RBridge or pseudonode say together. */
@Value.Immutable
public abstract class NodeState {
    public abstract NodeId id();

    public abstract boolean overloaded();

    /** Whether it knows fine-grained labels. If not, it is single-tag. */
    public abstract boolean labels();

    /** The least metric to each neighbour. */
    public abstract ImmutableSortedMap<NodeId, Integer> neighbours();

    public abstract List<NicknameRecord> nicknames();

    public abstract Optional<TreeCounts> trees();

    public abstract List<Nickname> treeRoots();

    /** Each range of VLANs or labels that it serves, with its counter of lost appointments. */
    public abstract ImmutableSetMultimap<Range<Label>, Long> lostCounters();

    @Value.Lazy
    public ImmutableRangeSet<Label> interests() {
        return ImmutableRangeSet.unionOf(lostCounters().keySet());
    }

    /** The fragments must be in order. Without fragment zero the others do not count. */
    public static Optional<NodeState> of(List<Lsp> fragments) {
        if (fragments.isEmpty() || fragments.get(0).fragment() != 0) {
            return Optional.empty();
        }
        Lsp first = fragments.get(0);
        ImmutableNodeState.Builder state =
                ImmutableNodeState.builder()
                        .id(NodeId.of(first.systemId(), first.pseudonode()))
                        .overloaded(first.overloaded())
                        .labels(first.capabilities().filter(Capabilities::labels).isPresent())
                        .trees(
                                fragments.stream()
                                        .flatMap(each -> each.trees().stream())
                                        .findFirst());
        SortedMap<NodeId, Integer> neighbours = new TreeMap<>();
        for (Lsp fragment : fragments) {
            fragment.neighbours()
                    .forEach(each -> neighbours.merge(each.node(), each.metric(), Math::min));
            fragment.interests()
                    .forEach(
                            each ->
                                    state.putLostCounters(
                                            Range.closed(each.first(), each.last()),
                                            each.lostCounter()));
            state.addAllNicknames(fragment.nicknames()).addAllTreeRoots(fragment.treeRoots());
        }
        return Optional.of(state.neighbours(ImmutableSortedMap.copyOfSorted(neighbours)).build());
    }

    /**
     * The VLANs and labels that it still serves, and for which it has lost an appointment (RFC 6325
     * section 4.8.3).
     */
    public RangeSet<Label> lostSince(NodeState earlier) {
        RangeSet<Label> lost = TreeRangeSet.create();
        earlier.lostCounters().keySet().stream()
                .filter(
                        range ->
                                lostCounters().containsKey(range)
                                        && !lostCounters()
                                                .get(range)
                                                .equals(earlier.lostCounters().get(range)))
                .forEach(lost::add);
        // A range that is new, or has other bounds, may hide a loss in its counter.
        lostCounters().entries().stream()
                .filter(
                        each ->
                                each.getValue() != 0
                                        && !earlier.lostCounters().containsKey(each.getKey()))
                .forEach(each -> lost.add(each.getKey()));
        return lost;
    }
}
