package org.onosproject.trill.dataplane.p4;

import java.util.Optional;
import java.util.stream.Stream;
import org.onosproject.net.PortNumber;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.StationDemand;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;

/**
 * Sends the frames for a known address to one port, one RBridge or one link aggregation. They must
 * still pass the egress side of the gate. Also says where the station's own frames need no copy.
 */
final class StationEntries {
    private StationEntries() {}

    static void translate(StationDemand demand, Entries entries) {
        entries.add(Table.STATION_DEMANDS, Values.of().label(demand.label()));
    }

    static void translate(Station station, Entries entries) {
        if (station.flooded()) {
            entries.add(Table.STATIONS, address(station), Values.of().passedTo(Action.FLOODED));
            return;
        }
        Optional<PortNumber> port = station.egressPort().map(EgressPort::port);
        entries.add(Table.STATIONS, address(station), destination(station, port));
        Stream.concat(port.stream(), station.members().stream())
                .forEach(
                        at ->
                                entries.countsActivity(
                                        entries.add(Table.SOURCES, address(station).port(at))));
        if (station.foreign()) {
            entries.countsActivity(
                    entries.add(
                            Table.FOREIGN_SOURCES,
                            address(station).with(Field.NICKNAME, station.rbridge())));
        }
    }

    private static PiAction destination(Station station, Optional<PortNumber> port) {
        Long lag = station.lag();
        if (lag != null) {
            return Values.of().with(Field.LAG, lag).passedTo(Action.AGGREGATED);
        }
        return port.map(at -> Values.of().port(at).passedTo(Action.LOCAL))
                .orElseGet(
                        () ->
                                Values.of()
                                        .with(Field.NICKNAME, station.rbridge())
                                        .passedTo(Action.REMOTE));
    }

    private static Values address(Station station) {
        return Values.of().label(station.label()).with(Field.MAC, station.mac());
    }
}
