package org.onosproject.trill.core.campus;

import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Planner;

/**
 * Asks for a station's entry as a flow's first frame would, so that a ping tests the path of the
 * flow's later frames.
 */
final class StationRequests {
    private final StationTable stations;
    private final Planner planner;
    private final BiPredicate<DeviceId, Long> hasSettled;

    /**
     * @param hasSettled whether a switch's frames follow a revision of its plan
     */
    StationRequests(
            StationTable stations, Planner planner, BiPredicate<DeviceId, Long> hasSettled) {
        this.stations = stations;
        this.planner = planner;
        this.hasSettled = hasSettled;
    }

    /** Whether the station is known, and the switch floods its frames for want of an entry. */
    boolean isNeeded(DeviceId device, Label label, MacAddress mac) {
        return stations.find(label, mac)
                        .filter(station -> station.awaitsRequestOf(device))
                        .isPresent()
                && planner.entry(device, PlanKey.station(label, mac)).isEmpty();
    }

    /** Gives a test of whether the switch's frames follow the entry. */
    BooleanSupplier request(DeviceId device, Label label, MacAddress mac) {
        stations.addSender(label, mac, device);
        return new BooleanSupplier() {
            private long revision = -1;

            @Override
            public boolean getAsBoolean() {
                if (revision < 0
                        && planner.entry(device, PlanKey.station(label, mac)).isPresent()) {
                    revision = planner.revision(device);
                }
                return revision >= 0 && hasSettled.test(device, revision);
            }
        };
    }
}
