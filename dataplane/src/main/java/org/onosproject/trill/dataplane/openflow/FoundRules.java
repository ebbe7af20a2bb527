package org.onosproject.trill.dataplane.openflow;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.Collections2;
import com.google.common.collect.ListMultimap;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.IndexTableId;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.instructions.Instructions.GroupInstruction;
import org.onosproject.net.flow.instructions.Instructions.MetadataInstruction;

/**
 * Tells from the rules alone which of them keep frames from returning to a bond, and copies from
 * passing for frames. A new master does not have the entries that they were made for.
 */
final class FoundRules {
    private FoundRules() {}

    static ListMultimap<FlowRule, FlowRule> needs(List<FlowRule> found) {
        ListMultimap<List<?>, FlowRule> alike = ArrayListMultimap.create();
        found.forEach(rule -> alike.put(key(rule), rule));
        ListMultimap<FlowRule, FlowRule> needs = ArrayListMultimap.create();
        for (FlowRule rule : found) {
            if (isIn(Table.AGGREGATION, rule) || isIn(Table.DELIVER, rule)) {
                alike.get(key(rule)).stream()
                        .filter(exception -> exception.priority() > rule.priority())
                        .forEach(exception -> needs.put(rule, exception));
            }
            if (isIn(Table.DELIVER, rule)) {
                needs.putAll(rule, alike.get(key(Table.READ_INGRESS, metadata(rule))));
            }
            MetadataInstruction written = rule.treatment().writeMetadata();
            if (isIn(Table.READ_INGRESS, rule) && written != null) {
                Criterion carried = Criteria.matchMetadata(written.metadata());
                needs.putAll(rule, alike.get(key(Table.DECAPSULATED, carried)));
                needs.putAll(rule, alike.get(key(Table.DELIVER, carried)));
            }
        }
        addForCopies(found, needs);
        return needs;
    }

    /**
     * A rule for copies needs its exceptions. Any other rule that names a group may make copies,
     * and so needs the rules that drop them.
     */
    private static void addForCopies(List<FlowRule> found, ListMultimap<FlowRule, FlowRule> needs) {
        List<FlowRule> forCopies = List.copyOf(Collections2.filter(found, FoundRules::isForCopies));
        if (forCopies.isEmpty()) {
            return;
        }
        for (FlowRule rule : found) {
            if (isForCopies(rule)) {
                needs.putAll(
                        rule, Collections2.filter(forCopies, other -> isException(other, rule)));
            } else if (rule.treatment().immediate().stream()
                    .anyMatch(GroupInstruction.class::isInstance)) {
                needs.putAll(rule, Collections2.filter(forCopies, FoundRules::isGuard));
            }
        }
    }

    private static boolean isForCopies(FlowRule rule) {
        return isIn(Table.PORT, rule) && rule.priority() >= MirrorRules.UNWANTED;
    }

    private static boolean isGuard(FlowRule forCopies) {
        return forCopies.priority() == MirrorRules.UNWANTED;
    }

    private static boolean isException(FlowRule exception, FlowRule rule) {
        return !isGuard(rule)
                && exception.priority() == rule.priority() + 1
                && exception.selector().criteria().containsAll(rule.selector().criteria());
    }

    /** The rules of one entry in one table have the same metadata and destination. */
    private static List<?> key(FlowRule rule) {
        return Arrays.asList(
                rule.table(), metadata(rule), rule.selector().getCriterion(Criterion.Type.ETH_DST));
    }

    private static List<?> key(Table table, @Nullable Criterion metadata) {
        return Arrays.asList(IndexTableId.of(table.id()), metadata, null);
    }

    private static @Nullable Criterion metadata(FlowRule rule) {
        return rule.selector().getCriterion(Criterion.Type.METADATA);
    }

    private static boolean isIn(Table table, FlowRule rule) {
        return rule.table().equals(IndexTableId.of(table.id()));
    }
}
