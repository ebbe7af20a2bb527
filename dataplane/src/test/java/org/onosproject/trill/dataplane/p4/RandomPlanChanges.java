package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.plan.Tree;
import org.onosproject.trill.dataplane.openflow.FewerFloods;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus;

/**
 * Changes a random campus's plans in ways that its planner does not: the switches' features, the
 * outer VLAN, ports that are opening or serve nobody, suppression, stations on demand, and the
 * branches of a foreign RBridge's trees.
 */
final class RandomPlanChanges {
    /** These have no gates. The first is a cable that is not in use, and the last has no plan. */
    static final List<PortNumber> IDLE_PORTS =
            Lists.transform(List.of(3L, 4L, 5L), PortNumber::portNumber);

    final int outerVlan;
    private final Random random;
    private final boolean snooping;
    private final boolean earlyFrames;

    RandomPlanChanges(Random random) {
        this.random = random;
        outerVlan = random.nextBoolean() ? VlanSet.NO_VLAN : 10;
        snooping = random.nextInt(4) > 0;
        earlyFrames = random.nextBoolean();
    }

    List<PlanEntry> apply(DeviceId device, List<PlanEntry> plan) {
        SetMultimap<Tree, PortNumber> treePorts = LinkedHashMultimap.create();
        for (ReversePath path : Iterables.filter(plan, ReversePath.class)) {
            treePorts.put(path.tree(), path.port());
        }
        List<PlanEntry> changed = new ArrayList<>();
        plan.forEach(entry -> changed.add(change(entry, treePorts)));
        changed.add(idle(device, IDLE_PORTS.get(0)));
        changed.add(idle(device, IDLE_PORTS.get(1)).withDisabled(true));
        return FewerFloods.addTo(changed, label -> label.high() != 10, label -> label.high() != 1);
    }

    private PlanEntry change(PlanEntry entry, SetMultimap<Tree, PortNumber> treePorts) {
        if (entry instanceof SwitchSettings) {
            return ImmutableSwitchSettings.copyOf((SwitchSettings) entry)
                    .withSnooping(snooping)
                    .withEarlyFrames(earlyFrames)
                    .withEcn(random.nextBoolean())
                    .withFlowId(random.nextBoolean());
        }
        if (entry instanceof PortPlan) {
            PortPlan port = (PortPlan) entry;
            return ImmutablePortPlan.copyOf(port)
                    .withOuterVlan(port.neighbours().isEmpty() ? VlanSet.NO_VLAN : outerVlan)
                    .withOpening(port.stations() && random.nextInt(12) == 0);
        }
        if (entry instanceof Flood && !((Flood) entry).otherTrees().isEmpty()) {
            Flood flood = (Flood) entry;
            Map<Tree, ImmutableList<PortNumber>> others = new LinkedHashMap<>();
            for (Tree tree : Sets.difference(treePorts.keySet(), Set.of(flood.tree()))) {
                others.put(
                        tree,
                        treePorts.get(tree).stream()
                                .filter(any -> random.nextInt(4) > 0)
                                .collect(toImmutableList()));
            }
            return ImmutableFlood.copyOf(flood).withOtherTrees(others);
        }
        return entry;
    }

    private static ImmutablePortPlan idle(DeviceId device, PortNumber port) {
        return ImmutablePortPlan.builder()
                .port(port)
                .mac(SimulatedCampus.mac(new ConnectPoint(device, port)))
                .outerVlan(VlanSet.NO_VLAN)
                .stations(false)
                .build();
    }
}
