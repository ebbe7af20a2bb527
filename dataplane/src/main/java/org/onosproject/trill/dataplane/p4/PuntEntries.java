package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import java.util.List;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;
import org.onosproject.trill.dataplane.p4.P4Program.Traffic;
import org.onosproject.trill.dataplane.spi.ImmutableLimit;
import org.onosproject.trill.dataplane.spi.Limit;
import org.onosproject.trill.dataplane.spi.PuntBudget;
import org.onosproject.trill.dataplane.spi.Samples;

/** The rate limits on the frames that each port and endpoint sends to the controller. */
final class PuntEntries {
    private static final ImmutableList<PuntBudget> OF_PORTS =
            ImmutableList.of(PuntBudget.CONTROL, PuntBudget.LEARNING, PuntBudget.SLOW_PATH);
    private static final ImmutableList<PuntBudget> OF_ENDPOINTS =
            ImmutableList.of(
                    PuntBudget.ENDPOINT_CONTROL, PuntBudget.LEARNING, PuntBudget.SLOW_PATH);

    private PuntEntries() {}

    static void common(Entries entries) {
        Replication.controllerSessions(entries);
        if (entries.settings().earlyFrames()) {
            PuntBudget early = PuntBudget.SLOW_PATH;
            budget(
                    P4Program.NEW_PORTS,
                    Traffic.SLOW_PATH,
                    early.framesPerSecond,
                    early.burst,
                    entries);
        }
    }

    /** Returns the port's own budgets. */
    static List<FlowRule> budgets(PortPlan plan, Entries entries) {
        PortNumber port = plan.port();
        for (int vlan : plan.meteredVlans()) {
            OF_ENDPOINTS.forEach(budget -> budget(port, vlan, budget, entries));
        }
        if (plan.stations()) {
            budget(port.toLong(), Traffic.SAMPLE, Samples.PER_SECOND, Samples.BURST, entries);
        }
        return OF_PORTS.stream()
                .map(budget -> budget(port, VlanSet.NO_VLAN, budget, entries))
                .collect(toImmutableList());
    }

    private static FlowRule budget(PortNumber port, int vlan, PuntBudget budget, Entries entries) {
        boolean ofPort = vlan == VlanSet.NO_VLAN;
        Limit limit = ImmutableLimit.of(budget.traffic, port, vlan);
        LimitEntries.countExcess(limit, entries);
        return entries.add(
                ofPort ? Table.PORT_BUDGETS : Table.ENDPOINT_BUDGETS,
                LimitEntries.meterKey(limit),
                Values.of()
                        .meter(budget.framesPerSecond, budget.burst)
                        .passedTo(ofPort ? Action.BUDGET_PORT : Action.BUDGET_ENDPOINT));
    }

    /** Adds a budget whose drops are not counted. */
    private static void budget(
            long port, Traffic traffic, int framesPerSecond, int burst, Entries entries) {
        entries.add(
                Table.PORT_BUDGETS,
                Values.of().with(Field.PORT, port).with(Field.TRAFFIC, traffic.code),
                Values.of().meter(framesPerSecond, burst).passedTo(Action.BUDGET_PORT));
    }
}
