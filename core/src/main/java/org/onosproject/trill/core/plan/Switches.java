package org.onosproject.trill.core.plan;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.core.route.Graph;
import org.onosproject.trill.core.route.Node;

/** The plans of our switches, and the routing that they are being brought to. */
final class Switches {
    private final Map<DeviceId, SwitchPlan> plans = new HashMap<>();
    private Set<SwitchPlan> changed = new LinkedHashSet<>();
    private @Nullable SwitchPlan[] byIndex = new SwitchPlan[0];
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
        byIndex = new SwitchPlan[next.graph().size()];
        next.graph().own().forEach(index -> byIndex[index] = of(next.graph().node(index).device()));
        for (Node node : old.nodes()) {
            if (!node.foreign() && !contains(node.device())) {
                of(node.device()).resend();
                of(node.device()).removeIf(PlanKey.Kind.ROUTE, key -> true);
                of(node.device()).removeIf(PlanKey.Kind.REVERSE_PATH, key -> true);
            }
        }
        next.graph()
                .own()
                .mapToObj(this::at)
                .filter(plan -> old.indexOf(plan.device()) < 0)
                .forEach(SwitchPlan::resend);
    }

    /** Whether the switch is one of ours in the topology. Others are given no update. */
    boolean contains(DeviceId device) {
        int index = routing.graph().indexOf(device);
        return index >= 0 && byIndex[index] != null;
    }

    SwitchPlan of(DeviceId device) {
        return plans.computeIfAbsent(device, id -> new SwitchPlan(id, plan -> changed.add(plan)));
    }

    /** A foreign RBridge has no plan. */
    SwitchPlan at(int index) {
        return requireNonNull(byIndex[index]);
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
