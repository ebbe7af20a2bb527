package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Node;

/** The plans of all switches, and the routing that they are being brought to. */
final class Switches {
    private final Map<DeviceId, SwitchPlan> plans = new HashMap<>();
    private Set<SwitchPlan> changed = new LinkedHashSet<>();
    private List<SwitchPlan> byIndex = List.of();
    private Routing routing;

    Switches(Routing empty) {
        routing = empty;
    }

    Routing routing() {
        return routing;
    }

    /** A switch that leaves keeps its revision, which must still rise if it returns. */
    void follow(Routing next) {
        Graph old = routing.graph();
        routing = next;
        byIndex = next.graph().nodes().stream().map(n -> of(n.device())).collect(toImmutableList());
        for (Node node : old.nodes()) {
            if (!contains(node.device())) {
                of(node.device()).resend();
                of(node.device()).removeIf(PlanKey.Kind.ROUTE, key -> true);
                of(node.device()).removeIf(PlanKey.Kind.REVERSE_PATH, key -> true);
            }
        }
        byIndex.stream().filter(plan -> old.indexOf(plan.device()) < 0).forEach(SwitchPlan::resend);
    }

    /** Whether the switch is in the topology. Others are given no update. */
    boolean contains(DeviceId device) {
        return routing.graph().indexOf(device) >= 0;
    }

    SwitchPlan of(DeviceId device) {
        return plans.computeIfAbsent(device, id -> new SwitchPlan(id, plan -> changed.add(plan)));
    }

    SwitchPlan at(int index) {
        return byIndex.get(index);
    }

    Collection<SwitchPlan> all() {
        return plans.values();
    }

    /** The switches whose entries were touched since the last call. */
    Set<SwitchPlan> takeChanged() {
        Set<SwitchPlan> taken = changed;
        changed = new LinkedHashSet<>();
        return taken;
    }
}
