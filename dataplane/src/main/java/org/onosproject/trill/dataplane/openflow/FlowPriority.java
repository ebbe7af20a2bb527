package org.onosproject.trill.dataplane.openflow;

/** Which rule wins when several in one table match. A later constant beats an earlier one. */
enum FlowPriority {
    LAST_RESORT(-1),
    FALLBACK(0),
    USUAL(1),
    ABOVE_USUAL(2),
    SPECIFIC(3),
    ABOVE_SPECIFIC(4),
    OVERRIDING(5),
    /** It also beats the rules that count their own steps up from these. */
    HIGHEST(99);

    /** Above the 40000 at which ONOS punts ARP for its host provider. */
    private static final int BASE = 50000;

    private final int step;

    FlowPriority(int step) {
        this.step = step;
    }

    /** Whether a rule of ours may have this priority. {@link RuleSet} makes no other. */
    static boolean isUsed(int priority) {
        return priority >= LAST_RESORT.value() && priority <= HIGHEST.value();
    }

    int value() {
        return BASE + step;
    }

    /** The priority of a rule's hairpin variant. See {@link RuleSet#hairpins}. */
    FlowPriority hairpin() {
        return this == USUAL ? ABOVE_USUAL : ABOVE_SPECIFIC;
    }
}
