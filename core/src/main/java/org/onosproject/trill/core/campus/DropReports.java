package org.onosproject.trill.core.campus;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.function.Predicate;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;

/** Counts the frames that limits and guards drop, and turns the recent drops into problems. */
final class DropReports {
    private final Context context;
    private final RBridges rbridges;
    private final SlowPathDrops slowPath;
    private final GuardDrops guards;
    private final SlowPathCounts counts = new SlowPathCounts();

    DropReports(Context context, RBridges rbridges) {
        this.context = context;
        this.rbridges = rbridges;
        slowPath = new SlowPathDrops(context);
        guards = new GuardDrops(context);
    }

    SlowPathDrops slowPath() {
        return slowPath;
    }

    SlowPathCounts counts() {
        return counts;
    }

    /**
     * A frame from this VLAN was not sent to a port, where its next tag would have been outermost.
     */
    void nestedTag(Port port, int vlan) {
        counts.dropped(port.id(), vlan, DropReason.NESTED_TAG, 1);
        guards.nestedTag(port, vlan);
    }

    void overBudget(Port port, int vlan) {
        counts.dropped(port.id(), vlan, DropReason.SLOW_PATH_LIMIT, 1);
        slowPath.overBudget(port, vlan);
    }

    /** A guard has dropped frames on the slow path. */
    void guarded(Drops drops) {
        counts.dropped(drops);
        dropped(drops);
    }

    void dropped(Drops drops) {
        Port port = rbridges.port(drops.port()).orElse(null);
        if (port == null) {
            return;
        }
        if (drops.cause() == Drops.Cause.QUEUE_FULL) {
            counts.dropped(drops);
        }
        context.count(port, drops.counter(), drops.frames());
        switch (drops.traffic()) {
            case CONTROL:
            case LEARNING:
                break;
            case SLOW_PATH:
                slowPath.dropped(port, drops);
                break;
            default:
                guards.dropped(drops);
        }
    }

    /** The drops of a switch that has been forgotten are no longer a problem. */
    List<Problem> problems() {
        Predicate<DeviceId> known = device -> rbridges.get(device).isPresent();
        return ImmutableList.copyOf(
                Iterables.concat(slowPath.problems(known), guards.problems(known)));
    }
}
