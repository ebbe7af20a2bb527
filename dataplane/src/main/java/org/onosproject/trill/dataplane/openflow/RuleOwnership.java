package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.IndexTableId;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.trill.core.packet.ControlFrames;

/** Tells our rules from those of other applications, and which of those are in our way. */
final class RuleOwnership {
    private static final Criterion PROBE = Criteria.matchEthType(ControlFrames.PROBE_ETHERTYPE);

    private RuleOwnership() {}

    /**
     * A rule that only we would make shows an ID that we have had. Our rules are then those with
     * that ID and with our priorities. Unwanted rules leave a switch before the others are
     * replaced, so the evidence outlasts them.
     */
    static Predicate<FlowRule> recognise(List<? extends FlowRule> found) {
        Set<Short> ids =
                found.stream()
                        .filter(RuleOwnership::isCharacteristic)
                        .map(FlowRule::appId)
                        .collect(toImmutableSet());
        return rule -> ids.contains(rule.appId()) && FlowPriority.isUsed(rule.priority());
    }

    /** It matches our probes, or passes frames to the table of punts. */
    private static boolean isCharacteristic(FlowRule rule) {
        Instructions.TableTypeTransition next = rule.treatment().tableTransition();
        return FlowPriority.isUsed(rule.priority())
                && (table(rule) == Table.PUNT.id()
                        || (next != null && next.tableId() == Table.PUNT.id())
                        || PROBE.equals(rule.selector().getCriterion(Criterion.Type.ETH_TYPE)));
    }

    /**
     * In the first table, our rules match every frame. In the others, a frame that matches none of
     * ours must be dropped, so a rule of any priority can leak it.
     */
    static boolean disturbs(FlowRule rule) {
        return table(rule) == Table.PORT.id()
                ? rule.priority() >= FlowPriority.LAST_RESORT.value()
                : table(rule) <= Table.PUNT.id();
    }

    static int table(FlowRule rule) {
        return ((IndexTableId) rule.table()).id();
    }
}
