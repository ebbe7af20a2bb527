package org.onosproject.trill.dataplane.p4;

import java.util.List;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Tally;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Refusal;
import org.onosproject.trill.dataplane.p4.P4Program.Table;

/** A port's role in both directions, the neighbours that it accepts, and its counts of refusals. */
final class PortEntries {
    private PortEntries() {}

    static void translate(PortPlan plan, Entries entries) {
        PortNumber port = plan.port();
        if (plan.disabled()) {
            entries.add(
                    Table.IN_PORTS, Values.of().port(port), Values.of().passedTo(Action.REFUSE));
            countRefused(
                    port,
                    Refusal.PORT_DISABLED,
                    Tally.dropped(port, VlanSet.NO_VLAN, DropReason.PORT_DISABLED),
                    entries);
            return;
        }
        boolean trunk = !plan.neighbours().isEmpty();
        FlowRule arrival =
                entries.add(
                        Table.IN_PORTS,
                        Values.of().port(port),
                        link(plan)
                                .with(Field.STATIONS, plan.stations())
                                .with(Field.UNTAGGED_VLAN, plan.untaggedVlan())
                                .passedTo(Action.ARRIVE));
        entries.add(
                Table.OUT_PORTS,
                Values.of().port(port),
                link(plan).with(Field.STATIONS, plan.stations() || !trunk).passedTo(Action.DEPART));
        for (MacAddress neighbour : plan.neighbours()) {
            entries.add(Table.NEIGHBOURS, Values.of().port(port).with(Field.MAC, neighbour));
        }
        if (plan.stations()) {
            countRefused(port, Refusal.UNTAGGED, Tally.refused(port, VlanSet.NO_VLAN), entries);
            countRefused(port, Refusal.TAGGED, Tally.refused(port, Tally.SAMPLED_VLAN), entries);
            if (plan.opening()) {
                // It is an entry of its own, so that it goes only after the gates have opened.
                entries.needs(
                        arrival, List.of(entries.add(Table.OPENING_PORTS, Values.of().port(port))));
            }
        } else if (trunk) {
            countRefused(
                    port,
                    Refusal.NATIVE_ON_TRUNK,
                    Tally.dropped(port, VlanSet.NO_VLAN, DropReason.NATIVE_ON_TRUNK),
                    entries);
        }
        // Without its budgets, the port would lose the frames that it has for the controller.
        entries.needs(arrival, PuntEntries.budgets(plan, entries));
        LimitEntries.storms(plan, entries);
        Replication.upTo(port.toLong(), 0, entries);
    }

    private static Values link(PortPlan plan) {
        return Values.of()
                .with(Field.MAC, plan.mac())
                .with(Field.OUTER_VLAN, plan.outerVlan())
                .with(Field.TRUNK, !plan.neighbours().isEmpty());
    }

    private static void countRefused(
            PortNumber port, Refusal refusal, Tally tally, Entries entries) {
        entries.counts(
                entries.add(
                        Table.REFUSALS, Values.of().port(port).with(Field.REFUSAL, refusal.code)),
                tally);
    }
}
