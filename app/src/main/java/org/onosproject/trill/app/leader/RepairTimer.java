package org.onosproject.trill.app.leader;

import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.onosproject.net.ConnectPoint;

/**
 * Times each repair: from the moment at which a trunk leaves the routes, until every switch that is
 * connected has confirmed the last step of the routes and trees without it.
 */
final class RepairTimer {
    final Durations times = new Durations();

    private Set<ConnectPoint> trunkEnds = Set.of();
    private OptionalLong startedAt = OptionalLong.empty();

    /** Trunks that are lost during a repair belong to that repair. */
    void replanned(Set<ConnectPoint> present, long now) {
        if (startedAt.isEmpty() && !present.containsAll(trunkEnds)) {
            startedAt = OptionalLong.of(now);
        }
        trunkEnds = present;
    }

    void finishIf(BooleanSupplier repaired, long now) {
        if (startedAt.isPresent() && repaired.getAsBoolean()) {
            times.add(now - startedAt.getAsLong());
            startedAt = OptionalLong.empty();
        }
    }
}
