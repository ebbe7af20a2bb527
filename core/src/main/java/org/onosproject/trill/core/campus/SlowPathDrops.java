package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.EthernetFrame;

/**
 * Counts the frames that are dropped on the way to the controller, and reports the ports that lose
 * them.
 */
final class SlowPathDrops {
    /**
     * How long a drop is reported, in milliseconds. This is longer than two of ONOS's polls of the
     * meters, so that steady drops are one continuous problem.
     */
    static final long NAMED_FOR = 25_000;

    private final Context context;
    private final RBridges rbridges;
    private final Map<Port, SlowPathKinds> kinds = new WeakHashMap<>();
    private final Map<Port, Loss> losses = new WeakHashMap<>();

    SlowPathDrops(Context context, RBridges rbridges) {
        this.context = context;
        this.rbridges = rbridges;
    }

    /** The frame has reached the slow path, whether or not it goes on. */
    void arrived(Port port, EthernetFrame frame) {
        kinds.computeIfAbsent(port, key -> new SlowPathKinds()).add(frame);
    }

    void overBudget(Port port) {
        loss(port).inController++;
    }

    void dropped(Drops drops) {
        Port port = rbridges.port(drops.port()).orElse(null);
        if (port == null) {
            return;
        }
        context.count(port, drops.counter(), drops.frames());
        if (drops.traffic() != Drops.Traffic.SLOW_PATH) {
            return;
        }
        if (drops.cause() == Drops.Cause.METERED) {
            loss(port).inSwitch += drops.frames();
        } else {
            loss(port).inController += drops.frames();
        }
    }

    private Loss loss(Port port) {
        Loss loss =
                losses.compute(port, (key, old) -> old != null && isRecent(old) ? old : new Loss());
        loss.lastAt = context.now();
        return loss;
    }

    private boolean isRecent(Loss loss) {
        return context.now() - loss.lastAt < NAMED_FOR;
    }

    List<Problem> problems() {
        losses.values().removeIf(loss -> !isRecent(loss));
        return losses.entrySet().stream()
                .sorted(Map.Entry.comparingByKey(Port.ORDER))
                .map(each -> problem(each.getKey(), each.getValue()))
                .collect(toImmutableList());
    }

    private Problem problem(Port port, Loss loss) {
        return ProblemCode.SLOW_PATH_DROPS.at(
                TrillJson.text(port.id()),
                "the port sends more to the slow path than that carries"
                        + Optional.ofNullable(kinds.get(port))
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
