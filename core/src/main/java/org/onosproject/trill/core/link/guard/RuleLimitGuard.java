package org.onosproject.trill.core.link.guard;

import com.google.common.collect.Sets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.TenantLimits;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;

/**
 * Keeps a tenant's endpoint shut if its switch has no room for its rules. The store counts a range
 * or a pattern as one endpoint, so only here is it known how many there are. A gate that is open
 * stays open.
 */
public final class RuleLimitGuard implements BlockingRule {
    private final Context context;
    private final RBridges rbridges;
    private final DirtyPorts dirtyPorts;

    /** How many endpoints were open at the last tick, on each switch that has too many. */
    private Map<RBridge, Long> lastOpen = Map.of();

    RuleLimitGuard(Context context, RBridges rbridges, DirtyPorts dirtyPorts) {
        this.context = context;
        this.rbridges = rbridges;
        this.dirtyPorts = dirtyPorts;
    }

    @Override
    public List<BlockReason> blockReasons(Port port) {
        VlanSet shut = shut(context, port);
        return shut.isEmpty()
                ? List.of()
                : List.of(
                        BlockReason.of(
                                shut,
                                ForwarderView.State.CONFLICT,
                                "its switch has as many rules as maxRules allows"));
    }

    /** The port's VLANs for which there is no room. */
    public static VlanSet shut(Context context, Port port) {
        VlanSet wanted = port.gates().appointed().minus(port.gates().open());
        if (wanted.isEmpty() || !hasTooMany(context, port.rbridge())) {
            return VlanSet.NONE;
        }
        long room = Math.max(0, limit(context) - open(port.rbridge()));
        return VlanSet.of(
                wanted.stream().filter(port.config().endpoints()::containsKey).skip(room));
    }

    /** Lets waiting endpoints take the room that others have left. */
    void tick() {
        Map<RBridge, Long> open = new HashMap<>();
        rbridges.all().stream()
                .filter(rbridge -> hasTooMany(context, rbridge))
                .forEach(rbridge -> open.put(rbridge, open(rbridge)));
        for (RBridge rbridge : Sets.union(open.keySet(), lastOpen.keySet())) {
            if (!Objects.equals(open.get(rbridge), lastOpen.get(rbridge))) {
                rbridge.ports().forEach(dirtyPorts::mark);
            }
        }
        lastOpen = open;
    }

    private static int limit(Context context) {
        return context.config().maxRules() / TenantLimits.RULES_OF_AN_ENDPOINT;
    }

    private static boolean hasTooMany(Context context, RBridge rbridge) {
        return rbridge.ports().stream().mapToLong(port -> port.config().endpoints().size()).sum()
                > limit(context);
    }

    private static long open(RBridge rbridge) {
        return rbridge.ports().stream()
                .mapToLong(
                        port ->
                                port.gates().open().stream()
                                        .filter(port.config().endpoints()::containsKey)
                                        .count())
                .sum();
    }
}
