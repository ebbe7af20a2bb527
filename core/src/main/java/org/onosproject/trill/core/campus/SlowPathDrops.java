package org.onosproject.trill.core.campus;

import com.google.common.collect.ImmutableSortedMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.WeakHashMap;
import java.util.function.Predicate;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.EthernetFrame;

/**
 * Counts the frames that are dropped on the way to the controller, and reports the ports and
 * tenants' endpoints that lose them.
 */
final class SlowPathDrops {
    /**
     * How long a drop is reported, in milliseconds. This is longer than two of ONOS's polls of the
     * meters, so that steady drops are one continuous problem.
     */
    static final long NAMED_FOR = 25_000;

    private final Context context;
    private final Map<Port, Map<Integer, SlowPathKinds>> kinds = new WeakHashMap<>();
    private final Map<Port, Map<Integer, Loss>> losses = new WeakHashMap<>();

    SlowPathDrops(Context context) {
        this.context = context;
    }

    /** The frame has reached the slow path, whether or not it goes on. */
    void arrived(Port port, int vlan, EthernetFrame frame) {
        kinds.computeIfAbsent(port, key -> new HashMap<>())
                .computeIfAbsent(scope(port, vlan), key -> new SlowPathKinds())
                .add(frame);
    }

    void overBudget(Port port, int vlan) {
        loss(port, vlan).inController++;
    }

    void dropped(Port port, Drops drops) {
        if (drops.cause() == Drops.Cause.METERED) {
            loss(port, drops.vlan()).inSwitch += drops.frames();
        } else {
            // The queues know a frame's tag, and not the port's settings.
            loss(port, drops.vlan() == VlanSet.NO_VLAN ? port.config().untagged() : drops.vlan())
                            .inController +=
                    drops.frames();
        }
    }

    /** The only VLAN of a port has no meters of its own, so its drops are the port's. */
    private static int scope(Port port, int vlan) {
        return port.config().vlans().size() > 1
                ? Port.limitScope(port.config(), vlan)
                : VlanSet.NO_VLAN;
    }

    private Loss loss(Port port, int vlan) {
        Loss loss =
                losses.computeIfAbsent(port, key -> new TreeMap<>())
                        .compute(
                                scope(port, vlan),
                                (key, old) -> old != null && isRecent(old) ? old : new Loss());
        loss.lastAt = context.now();
        return loss;
    }

    private boolean isRecent(Loss loss) {
        return context.now() - loss.lastAt < NAMED_FOR;
    }

    List<Problem> problems(Predicate<DeviceId> known) {
        losses.keySet().removeIf(port -> !known.test(port.id().deviceId()));
        losses.values().forEach(byVlan -> byVlan.values().removeIf(loss -> !isRecent(loss)));
        losses.values().removeIf(Map::isEmpty);
        List<Problem> found = new ArrayList<>();
        ImmutableSortedMap.copyOf(losses, Port.ORDER)
                .forEach(
                        (port, byVlan) ->
                                byVlan.forEach(
                                        (vlan, loss) -> found.add(problem(port, vlan, loss))));
        return found;
    }

    private Problem problem(Port port, int vlan, Loss loss) {
        return ProblemCode.SLOW_PATH_DROPS.at(
                context.subject(port.id(), vlan),
                "the port sends more to the slow path than that carries"
                        + Optional.ofNullable(kinds.getOrDefault(port, Map.of()).get(vlan))
                                .flatMap(SlowPathKinds::commonest)
                                .map(names -> ", mostly " + names)
                                .orElse("")
                        + ": the switch has dropped "
                        + loss.inSwitch
                        + " frames and the controller "
                        + loss.inController);
    }

    /** Drops that have followed each other without a long pause. */
    private static final class Loss {
        long inSwitch;
        long inController;
        long lastAt;
    }
}
