package org.onosproject.trill.core.campus;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.function.Predicate;
import org.onosproject.net.DeviceId;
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

    DropReports(Context context, RBridges rbridges) {
        this.context = context;
        this.rbridges = rbridges;
        slowPath = new SlowPathDrops(context);
        guards = new GuardDrops(context);
    }

    SlowPathDrops slowPath() {
        return slowPath;
    }

    GuardDrops guards() {
        return guards;
    }

    void dropped(Drops drops) {
        Port port = rbridges.port(drops.port()).orElse(null);
        if (port == null) {
            return;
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
