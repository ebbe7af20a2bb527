package org.onosproject.trill.dataplane.p4;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;

/**
 * The ingress and egress sides of a gate. Without these entries, no frame passes between a link and
 * a label.
 */
final class GateEntries {
    private static final int PRIORITIES = 8;
    private static final int BITS_PER_PRIORITY = 4;

    private GateEntries() {}

    static void ingress(Ingress ingress, Entries entries) {
        PiAction action =
                ingress.forwards()
                        ? Values.of()
                                .label(ingress.label())
                                .with(Field.PRIORITY_MAP, priorityMap(ingress))
                                .passedTo(Action.ADMIT)
                        : Values.of().passedTo(Action.LEARN_ONLY);
        for (int vlan : ingress.untagged() ? List.of(ingress.vlan(), 0) : List.of(ingress.vlan())) {
            entries.add(
                    Table.GATES, Values.of().port(ingress.port()).with(Field.VLAN, vlan), action);
        }
    }

    static void egress(Label label, EgressPort egress, Entries entries) {
        entries.add(
                Table.OUTLETS,
                Values.of().port(egress.port()).label(label),
                egress.untagged()
                        ? Values.of().passedTo(Action.UNTAGGED)
                        : Values.of().with(Field.VLAN, egress.vlan()).passedTo(Action.TAGGED));
    }

    private static long priorityMap(Ingress ingress) {
        long map = 0;
        for (int priority = 0; priority < PRIORITIES; priority++) {
            long mapped = requireNonNull(ingress.priorityMap().getOrDefault(priority, priority));
            map |= mapped << (priority * BITS_PER_PRIORITY);
        }
        return map;
    }
}
