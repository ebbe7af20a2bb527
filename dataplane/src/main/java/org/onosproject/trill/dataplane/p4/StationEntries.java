package org.onosproject.trill.dataplane.p4;

import org.onosproject.net.PortNumber;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;

/**
 * Sends the frames for a known address to one port or one RBridge. They must still pass the egress
 * side of the gate.
 */
final class StationEntries {
    private StationEntries() {}

    static void translate(Station station, Entries entries) {
        if (station.egressPort().isEmpty()) {
            entries.add(
                    Table.STATIONS,
                    address(station),
                    Values.of().with(Field.NICKNAME, station.rbridge()).passedTo(Action.REMOTE));
            return;
        }
        PortNumber port = station.egressPort().get().port();
        entries.add(
                Table.STATIONS, address(station), Values.of().port(port).passedTo(Action.LOCAL));
        entries.countsActivity(entries.add(Table.SOURCES, address(station).port(port)));
    }

    private static Values address(Station station) {
        return Values.of().label(station.label()).with(Field.MAC, station.mac());
    }
}
