package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import java.util.List;
import java.util.Set;
import org.onosproject.trill.dataplane.spi.Rules;

/**
 * Which rules {@link Rules#needs need} which. A needed rule is added before the rules that need it,
 * and is removed after them, whatever their phases are.
 */
final class Dependencies {
    /** These hold the needs of a slot's wanted rule, and of earlier ones that it may still hold. */
    private final SetMultimap<RuleState, RuleState> needed = LinkedHashMultimap.create();

    private final SetMultimap<RuleState, RuleState> neededBy = LinkedHashMultimap.create();

    void want(RuleState slot, List<RuleState> needs) {
        if (!needs.equals(slot.needs)) {
            slot.needs = needs;
            needs.forEach(need -> add(slot, need));
        }
    }

    /** A rule that the slot holds, or is to hold, needs one in the other slot. */
    void add(RuleState slot, RuleState need) {
        needed.put(slot, need);
        neededBy.put(need, slot);
    }

    /** The switch has answered, and holds no earlier rule in this slot. */
    void replaced(RuleState slot) {
        if (needed.containsKey(slot)) {
            Set<RuleState> kept = Set.copyOf(slot.needs);
            for (RuleState need : List.copyOf(needed.get(slot))) {
                if (!kept.contains(need)) {
                    needed.remove(slot, need);
                    neededBy.remove(need, slot);
                }
            }
        }
    }

    void forget(RuleState slot) {
        needed.removeAll(slot).forEach(need -> neededBy.remove(need, slot));
        neededBy.removeAll(slot).forEach(user -> needed.remove(user, slot));
    }

    /** The slots whose wanted rules need this one. */
    List<RuleState> users(RuleState slot) {
        return neededBy.get(slot).stream()
                .filter(user -> user.needs.contains(slot))
                .collect(toImmutableList());
    }

    /** The slots that must be written before this one. Ask only while no write is in flight. */
    List<RuleState> before(RuleState slot) {
        if (slot.wanted != null && !slot.givenUp) {
            return slot.needs.isEmpty()
                    ? List.of()
                    : slot.needs.stream().filter(need -> !need.isHeld()).collect(toImmutableList());
        }
        return neededBy.get(slot).stream()
                .filter(user -> user.phase != null && user.mayBeHeld())
                .collect(toImmutableList());
    }
}
