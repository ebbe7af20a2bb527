package org.onosproject.trill.dataplane.p4;

import org.onlab.packet.MacAddress;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;

/** A port's role in both directions, and the neighbours that it accepts. */
final class PortEntries {
    private PortEntries() {}

    static void translate(PortPlan plan, Entries entries) {
        if (plan.disabled()) {
            return;
        }
        boolean trunk = !plan.neighbours().isEmpty();
        Values role =
                Values.of()
                        .with(Field.MAC, plan.mac())
                        .with(Field.OUTER_VLAN, plan.outerVlan())
                        .with(Field.TRUNK, trunk)
                        .with(Field.STATIONS, plan.stations() || !trunk);
        entries.add(Table.IN_PORTS, Values.of().port(plan.port()), role.passedTo(Action.ARRIVE));
        entries.add(Table.OUT_PORTS, Values.of().port(plan.port()), role.passedTo(Action.DEPART));
        for (MacAddress neighbour : plan.neighbours()) {
            entries.add(Table.NEIGHBOURS, Values.of().port(plan.port()).with(Field.MAC, neighbour));
        }
        Replication.upTo(plan.port().toLong(), 0, entries);
    }
}
