package org.onosproject.trill.dataplane.p4;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;
import org.onosproject.trill.dataplane.p4.P4Program.Traffic;
import org.onosproject.trill.dataplane.spi.ImmutableLimit;
import org.onosproject.trill.dataplane.spi.Limit;

/** Storm control, and the counters of the frames that exceed any limit. */
final class LimitEntries {
    private LimitEntries() {}

    static void storms(PortPlan port, Entries entries) {
        storms(port.stormControl(), port.port(), VlanSet.NO_VLAN, entries);
    }

    /** The gate opens only behind its limits. */
    static void storms(Ingress gate, Entries entries) {
        storms(gate.stormControl(), gate.port(), gate.vlan(), entries).forEach(entries::early);
    }

    private static List<FlowRule> storms(
            StormControl limits, PortNumber port, int vlan, Entries entries) {
        boolean ofPort = vlan == VlanSet.NO_VLAN;
        List<FlowRule> added = new ArrayList<>();
        for (StormControl.Traffic traffic : StormControl.Traffic.values()) {
            Optional<Integer> rate = limits.limit(traffic);
            if (rate.isPresent()) {
                Limit limit = ImmutableLimit.of(Limit.Traffic.valueOf(traffic.name()), port, vlan);
                PiAction action =
                        rate.get() == 0
                                ? Values.of().passedTo(Action.FORBID)
                                : Values.of()
                                        .meter(rate.get(), StormControl.burst(rate.get()))
                                        .passedTo(
                                                ofPort ? Action.LIMIT_PORT : Action.LIMIT_ENDPOINT);
                added.add(
                        entries.add(
                                ofPort ? Table.PORT_STORMS : Table.ENDPOINT_STORMS,
                                meterKey(limit),
                                action));
                added.add(countExcess(limit, entries));
            }
        }
        return added;
    }

    /** The key of the limit in a table of ports' meters, or in one of endpoints'. */
    static Values meterKey(Limit limit) {
        return limit.vlan() == VlanSet.NO_VLAN
                ? portKey(limit)
                : portKey(limit).with(Field.VLAN, limit.vlan());
    }

    static FlowRule countExcess(Limit limit, Entries entries) {
        return entries.counts(
                entries.add(Table.LIMIT_DROPS, portKey(limit).with(Field.VLAN, limit.vlan())),
                limit.tally());
    }

    private static Values portKey(Limit limit) {
        return Values.of()
                .port(limit.port())
                .with(Field.TRAFFIC, Traffic.valueOf(limit.traffic().name()).code);
    }
}
