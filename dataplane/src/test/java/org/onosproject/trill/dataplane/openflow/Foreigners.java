package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ImmutableAggregation;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.plan.Tree;

/** Makes the other switches take some simulated switches for foreign members of every label. */
public final class Foreigners {
    public final Set<Nickname> nicknames = new LinkedHashSet<>();

    /** Every flood gets these, but for its own tree. */
    final Map<Tree, ImmutableList<PortNumber>> otherTrees = new LinkedHashMap<>();

    List<PlanEntry> rewrite(List<PlanEntry> plan) {
        if (nicknames.isEmpty()) {
            return plan;
        }
        Nickname own = ((SwitchSettings) plan.get(0)).nickname();
        Set<Nickname> others = Sets.difference(nicknames, Set.of(own));
        return plan.stream().map(entry -> rewrite(entry, others)).collect(toImmutableList());
    }

    private PlanEntry rewrite(PlanEntry entry, Set<Nickname> others) {
        if (entry instanceof Flood) {
            int own = ((Flood) entry).tree().number();
            ImmutableFlood flood =
                    ImmutableFlood.copyOf((Flood) entry)
                            .withOtherTrees(
                                    Maps.filterKeys(otherTrees, tree -> tree.number() != own));
            return flood.served() ? flood.withForeignMembers(others) : flood;
        }
        if (entry instanceof Aggregation) {
            return ImmutableAggregation.copyOf((Aggregation) entry).withForeignMembers(others);
        }
        if (entry instanceof Station) {
            Station station = (Station) entry;
            return ImmutableStation.copyOf(station)
                    .withForeign(station.lag() == null && others.contains(station.rbridge()));
        }
        return entry;
    }
}
