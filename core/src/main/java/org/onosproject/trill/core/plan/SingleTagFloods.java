package org.onosproject.trill.core.plan;

import static java.util.Comparator.comparingInt;
import static java.util.Comparator.comparingLong;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;

/**
 * The floods of single-tag RBridges, where the entry for VLAN X also carries every (X.Y) in transit
 * (labelling draft, section 4.2.2). The groups of (X.Y) are not pruned there.
 */
final class SingleTagFloods {
    private final Table<SwitchPlan, Integer, FirstTag> tags = HashBasedTable.create();
    private final Set<FirstTag> changed = new LinkedHashSet<>();

    void clear() {
        tags.clear();
        changed.clear();
    }

    /** Takes the flood that the switch would have if it read both tags. */
    void put(SwitchPlan plan, Flood flood) {
        int high = flood.label().high();
        FirstTag tag = tags.row(plan).computeIfAbsent(high, absent -> new FirstTag(plan, high));
        if (!flood.label().isFine()) {
            tag.own.put(flood.group(), flood);
        } else if (flood.group().isEmpty()) {
            tag.labelled.put(flood.label(), flood);
        }
        changed.add(tag);
    }

    /** Returns false if the switch has no floods here with the label's first tag. */
    boolean remove(SwitchPlan plan, Label label, Optional<MacAddress> group) {
        FirstTag tag = tags.get(plan, label.high());
        if (tag == null) {
            return false;
        }
        if (!label.isFine()) {
            tag.own.remove(group);
            plan.remove(PlanKey.flood(label, group));
        } else if (group.isEmpty()) {
            tag.labelled.remove(label);
        }
        changed.add(tag);
        return true;
    }

    /** Writes the entries that have changed into the plans. */
    void merge() {
        for (FirstTag tag : changed) {
            tag.merge();
            if (tag.own.isEmpty() && tag.labelled.isEmpty()) {
                tags.remove(tag.plan, tag.vlan.high());
            }
        }
        changed.clear();
    }

    /** All that shares one first tag on one switch. */
    private static final class FirstTag {
        final SwitchPlan plan;
        final Label vlan;
        final Map<Optional<MacAddress>, Flood> own = new HashMap<>();
        final Map<Label, Flood> labelled = new HashMap<>();

        FirstTag(SwitchPlan plan, int high) {
            this.plan = plan;
            vlan = Label.vlan(high);
        }

        void merge() {
            List<Flood> floods = new ArrayList<>(own.values());
            if (own.isEmpty() && labelled.isEmpty()) {
                plan.remove(PlanKey.flood(vlan, Optional.empty()));
            } else if (own.isEmpty()) {
                floods.add(
                        ImmutableFlood.copyOf(labelled.values().iterator().next()).withLabel(vlan));
            }
            for (Flood flood : floods) {
                Set<PortNumber> branches = ports();
                Map<Tree, Set<PortNumber>> otherTrees = new TreeMap<>(comparingInt(Tree::number));
                for (Flood each : Iterables.concat(List.of(flood), labelled.values())) {
                    branches.addAll(each.branches());
                    each.otherTrees()
                            .forEach(
                                    (tree, more) ->
                                            otherTrees
                                                    .computeIfAbsent(tree, absent -> ports())
                                                    .addAll(more));
                }
                plan.put(
                        ImmutableFlood.copyOf(flood)
                                .withBranches(branches)
                                .withOtherTrees(
                                        Maps.transformValues(otherTrees, ImmutableList::copyOf)));
            }
        }

        private static Set<PortNumber> ports() {
            return new TreeSet<>(comparingLong(PortNumber::toLong));
        }
    }
}
