package org.onosproject.trill.dataplane.p4;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.EnumSet;
import java.util.Optional;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TableId;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.dataplane.p4.P4Program.DropReason;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;

/** The entries that count dropped frames, one for each reason. */
final class DropCounters {
    private static final ImmutableSet<DropReason> IN_INGRESS =
            Sets.immutableEnumSet(
                    EnumSet.complementOf(
                            EnumSet.of(
                                    DropReason.NONE,
                                    DropReason.SAME_PORT,
                                    DropReason.NO_CONTROLLER)));
    private static final ImmutableSet<DropReason> IN_EGRESS =
            Sets.immutableEnumSet(
                    DropReason.NO_PLAN,
                    DropReason.NO_CONTROLLER,
                    DropReason.SAME_PORT,
                    DropReason.NOT_A_TRUNK,
                    DropReason.GATE_SHUT,
                    DropReason.INNER_LABEL);
    private static final ImmutableSet<TableId> TABLES =
            ImmutableSet.of(
                    PiTableId.of(Table.INGRESS_DROPS_REASONS.id),
                    PiTableId.of(Table.EGRESS_DROPS_REASONS.id));
    private static final ImmutableMap<TrafficSelector, DropReason> BY_KEY =
            Maps.uniqueIndex(EnumSet.allOf(DropReason.class), reason -> key(reason).asKey());

    private DropCounters() {}

    static void common(Entries entries) {
        IN_INGRESS.forEach(reason -> entries.add(Table.INGRESS_DROPS_REASONS, key(reason)));
        IN_EGRESS.forEach(reason -> entries.add(Table.EGRESS_DROPS_REASONS, key(reason)));
    }

    static Optional<String> reasonCountedBy(FlowRule rule) {
        return TABLES.contains(rule.table())
                ? Optional.ofNullable(BY_KEY.get(rule.selector())).map(TrillJson::word)
                : Optional.empty();
    }

    private static Values key(DropReason reason) {
        return Values.of().with(Field.REASON, reason.code);
    }
}
