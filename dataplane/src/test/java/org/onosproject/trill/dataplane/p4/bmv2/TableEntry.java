package org.onosproject.trill.dataplane.p4.bmv2;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.Iterables;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.onlab.util.ImmutableByteSequence;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.criteria.PiCriterion;
import org.onosproject.net.flow.instructions.PiInstruction;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.net.pi.runtime.PiExactFieldMatch;
import org.onosproject.net.pi.runtime.PiFieldMatch;

/** What one key leads to, with its direct counter and meter. */
public final class TableEntry {
    private static final int GREEN = 0;
    private static final int RED = 2;
    private static final long MICROS_A_SECOND = 1_000_000;

    final MatchTable table;
    final List<BigInteger> key = new ArrayList<>();
    final Action action;
    final List<BigInteger> arguments = new ArrayList<>();
    private final boolean metered;
    private final long rate;
    private final long burst;
    private long tokens;
    private long tokensEverAdded;
    private long frames;
    private long bytes;

    /** Refuses what a P4Runtime server would refuse, and values of another length. */
    TableEntry(FlowRule rule, Program program) {
        table = Json.find(program.tables, "table", ((PiTableId) rule.table()).id());
        Map<String, ImmutableByteSequence> matches = matches(rule);
        checkArgument(matches.keySet().equals(table.key.keySet()), "wrong key in %s", rule);
        table.key.forEach((name, field) -> key.add(number(name, matches.get(name), field.width)));

        String actionName = action(rule).id().id();
        action = table.actions.get(actionName);
        checkArgument(action != null, "%s has no action %s", table.name, actionName);
        Map<String, ImmutableByteSequence> given = parameters(rule);
        checkArgument(
                given.keySet().equals(action.parameters.keySet()), "wrong parameters in %s", rule);
        action.parameters.forEach(
                (name, width) -> arguments.add(number(name, given.get(name), width)));

        metered = given.containsKey("rate");
        checkArgument(!metered || table.colour.isPresent(), "%s has no meter", table.name);
        rate = metered ? number(given.get("rate")).longValueExact() : 0;
        burst = metered ? number(given.get("burst")).longValueExact() : 0;
        tokens = burst;
    }

    public static Map<String, ImmutableByteSequence> matches(FlowRule rule) {
        Map<String, ImmutableByteSequence> values = new LinkedHashMap<>();
        PiCriterion criterion = (PiCriterion) Iterables.getOnlyElement(rule.selector().criteria());
        for (PiFieldMatch match : criterion.fieldMatches()) {
            values.put(match.fieldId().id(), ((PiExactFieldMatch) match).value());
        }
        return values;
    }

    public static PiAction action(FlowRule rule) {
        return (PiAction)
                ((PiInstruction) Iterables.getOnlyElement(rule.treatment().allInstructions()))
                        .action();
    }

    public static Map<String, ImmutableByteSequence> parameters(FlowRule rule) {
        Map<String, ImmutableByteSequence> values = new LinkedHashMap<>();
        action(rule).parameters().forEach(each -> values.put(each.id().id(), each.value()));
        return values;
    }

    static BigInteger number(String name, ImmutableByteSequence value, int width) {
        BigInteger number = number(value);
        checkArgument(
                value.size() == (width + 7) / 8 && number.bitLength() <= width,
                "%s does not fit the %s bits of %s",
                value,
                width,
                name);
        return number;
    }

    public static BigInteger number(ImmutableByteSequence value) {
        byte[] bytes = new byte[value.size()];
        value.asReadOnlyBuffer().rewind().get(bytes);
        return new BigInteger(1, bytes);
    }

    public boolean hasCounter() {
        return table.counted;
    }

    public long frames() {
        checkState(hasCounter(), "%s has no counter", table.name);
        return frames;
    }

    public long bytes() {
        checkState(hasCounter(), "%s has no counter", table.name);
        return bytes;
    }

    /** The frames a second that its meter passes, or zero if it has none. */
    public long rate() {
        return rate;
    }

    /** Takes all of the meter's tokens for ever. */
    public void exhaust() {
        tokens = Long.MIN_VALUE;
    }

    void count(int length) {
        frames++;
        bytes += length;
    }

    /** An entry that is modified keeps its counter. */
    void inherit(TableEntry old) {
        frames = old.frames;
        bytes = old.bytes;
    }

    /** The meter's two rates are equal, so no frame is yellow. */
    int meter(long micros) {
        if (!metered) {
            return GREEN;
        }
        long added = micros * rate / MICROS_A_SECOND;
        tokens = Math.min(burst, tokens + added - tokensEverAdded);
        tokensEverAdded = added;
        if (tokens < 1) {
            return RED;
        }
        tokens--;
        return GREEN;
    }
}
