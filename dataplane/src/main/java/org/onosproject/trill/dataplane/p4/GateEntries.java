package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.Tally;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;
import org.onosproject.trill.dataplane.spi.ImmutableLimit;
import org.onosproject.trill.dataplane.spi.Limit;

/**
 * The ingress and egress sides of a gate. Without these entries, no frame passes between a link and
 * a label.
 */
final class GateEntries {
    private static final int PRIORITIES = 8;
    private static final int BITS_PER_PRIORITY = 4;

    private GateEntries() {}

    static void ingress(Ingress gate, Entries entries) {
        for (int tag : tags(gate.vlan(), gate.untagged())) {
            List<FlowRule> admitting =
                    sources(gate)
                            .map(source -> admit(gate, tag, source, entries))
                            .collect(toImmutableList());
            if (gate.forwards() && gate.suppresses()) {
                entries.add(Table.RELEASING_GATES, key(gate, tag), admit(gate));
            }
            if (!gate.sources().isEmpty()) {
                FlowRule binding =
                        entries.add(
                                Table.BINDINGS,
                                key(gate, tag),
                                Values.of().with(Field.VLAN, gate.vlan()).passedTo(Action.BIND));
                // When the binding ends, its addresses go on passing until the gate takes all.
                entries.needs(binding, admitting);
            }
        }
        if (!gate.sources().isEmpty()) {
            LimitEntries.countExcess(
                    ImmutableLimit.of(Limit.Traffic.UNBOUND_SOURCE, gate.port(), gate.vlan()),
                    entries);
        }
        if (gate.forwards()) {
            LimitEntries.storms(gate, entries);
        }
    }

    /** The IDs that the program reads from a VLAN's frames. It reads zero if there is no tag. */
    static List<Integer> tags(int vlan, boolean untagged) {
        return untagged ? List.of(vlan, 0) : List.of(vlan);
    }

    /**
     * The program looks up zero for an endpoint that is not bound, and one address for all OAM
     * frames.
     */
    private static Stream<MacAddress> sources(Ingress gate) {
        if (gate.sources().isEmpty()) {
            return Stream.of(MacAddress.ZERO);
        }
        return gate.forwards()
                ? Stream.concat(gate.sources().stream(), Stream.of(OamFrame.FIRST_SOURCE))
                : gate.sources().stream();
    }

    private static FlowRule admit(Ingress gate, int tag, MacAddress source, Entries entries) {
        Values key = key(gate, tag).with(Field.MAC, source);
        if (!gate.forwards()) {
            return entries.counts(
                    entries.add(Table.LEARNING_GATES, key),
                    Tally.refused(gate.port(), gate.vlan()));
        }
        return entries.counts(
                entries.add(Table.GATES, key, admit(gate)),
                Tally.in(gate.port(), gate.vlan(), gate.label()));
    }

    private static PiAction admit(Ingress gate) {
        return Values.of()
                .label(gate.label())
                .with(Field.VLAN, gate.vlan())
                .with(Field.PRIORITY_MAP, priorityMap(gate))
                .with(Field.SUPPRESSES, gate.suppresses())
                .passedTo(Action.ADMIT);
    }

    private static Values key(Ingress gate, int tag) {
        return Values.of().port(gate.port()).with(Field.VLAN, tag);
    }

    /** Opens a port that belongs to no link aggregation. */
    static void egress(Label label, EgressPort egress, Entries entries) {
        outlet(label, egress, false, entries);
    }

    /** Opens a member of a link aggregation to the frames that another entry gives to it. */
    static FlowRule member(Label label, EgressPort egress, Entries entries) {
        return outlet(label, egress, true, entries);
    }

    private static FlowRule outlet(
            Label label, EgressPort egress, boolean member, Entries entries) {
        return entries.counts(
                entries.add(
                        Table.OUTLETS,
                        Values.of().port(egress.port()).label(label).with(Field.MEMBER, member),
                        egress.untagged()
                                ? Values.of().passedTo(Action.UNTAGGED)
                                : Values.of()
                                        .with(Field.VLAN, egress.vlan())
                                        .passedTo(Action.TAGGED)),
                Tally.out(label, 1));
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
