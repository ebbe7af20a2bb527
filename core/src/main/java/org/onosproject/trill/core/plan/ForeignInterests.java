package org.onosproject.trill.core.plan;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.Maps;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeRangeSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Node;

/** Which foreign RBridges serve each label. It keeps {@link LabelRanges ranges}, not labels. */
final class ForeignInterests {
    /** By the first ordinal of each run of labels that have the same members. */
    private final NavigableMap<Integer, ForeignMembers> runs = new TreeMap<>();

    private Map<DeviceId, RangeSet<Label>> wanted = Map.of();
    private Map<DeviceId, RangeSet<Label>> applied = Map.of();
    private boolean stale;
    private Graph graph;

    ForeignInterests(Graph graph) {
        this.graph = graph;
        runs.put(0, ForeignMembers.NONE);
    }

    void set(Map<DeviceId, RangeSet<Label>> next) {
        wanted = ImmutableMap.copyOf(Maps.transformValues(next, ImmutableRangeSet::copyOf));
        stale = true;
    }

    /** Forgets every member, because the RBridges or the profile have changed. */
    void reset(Graph next) {
        graph = next;
        runs.clear();
        runs.put(0, ForeignMembers.NONE);
        applied = Map.of();
        stale = true;
    }

    /** Takes the interests that were last set, and returns the labels whose members changed. */
    RangeSet<Integer> apply() {
        if (!stale) {
            return ImmutableRangeSet.of();
        }
        RangeSet<Integer> changed = TreeRangeSet.create();
        for (DeviceId device : Sets.union(applied.keySet(), wanted.keySet())) {
            int index = graph.indexOf(device);
            if (index >= 0 && !Objects.equals(applied.get(device), wanted.get(device))) {
                RangeSet<Integer> differences =
                        LabelRanges.differences(
                                served(index, applied.get(device)),
                                served(index, wanted.get(device)));
                differences.asRanges().forEach(range -> toggle(range, index));
                changed.addAll(differences);
            }
        }
        applied = wanted;
        stale = false;
        return changed;
    }

    ForeignMembers of(Label label) {
        return at(LabelRanges.ordinal(label));
    }

    /** Divides a range into runs of labels that have the same members. */
    void forEachRun(Range<Integer> range, BiConsumer<Range<Integer>, ForeignMembers> action) {
        for (int first = range.lowerEndpoint(); first < range.upperEndpoint(); ) {
            Integer next = runs.higherKey(first);
            int end = next == null ? range.upperEndpoint() : Math.min(next, range.upperEndpoint());
            action.accept(Range.closedOpen(first, end), at(first));
            first = end;
        }
    }

    /** An RBridge needs a nickname to serve a label, and both tags for a fine-grained one. */
    private RangeSet<Integer> served(int index, @Nullable RangeSet<Label> announced) {
        Node node = graph.node(index);
        if (announced == null || !node.foreign() || node.nickname() == null) {
            return ImmutableRangeSet.of();
        }
        RangeSet<Integer> ordinals = LabelRanges.ordinals(announced, graph.profile());
        return node.singleTag() ? ordinals.subRangeSet(LabelRanges.VLANS) : ordinals;
    }

    private void toggle(Range<Integer> range, int index) {
        int first = range.lowerEndpoint();
        int end = range.upperEndpoint();
        runs.put(first, at(first));
        runs.put(end, at(end));
        runs.subMap(first, end).replaceAll((ordinal, members) -> members.toggle(graph, index));
        joinAt(first);
        joinAt(end);
    }

    private void joinAt(int ordinal) {
        if (ordinal > 0 && at(ordinal - 1).hasSameIndexes(at(ordinal))) {
            runs.remove(ordinal);
        }
    }

    private ForeignMembers at(int ordinal) {
        return requireNonNull(runs.floorEntry(ordinal)).getValue();
    }
}
