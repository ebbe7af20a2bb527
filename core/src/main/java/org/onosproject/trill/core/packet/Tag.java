package org.onosproject.trill.core.packet;

import static com.google.common.base.Preconditions.checkArgument;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** The control information of a C-tag, or of one half of a fine-grained label. */
@Tuple
@Value.Immutable
public interface Tag {
    /** Selects the 12-bit ID, here and in each IS-IS field that holds a VLAN. */
    int VLAN_MASK = 0xFFF;

    int priority();

    boolean dropEligible();

    /** All twelve bits: 0 and 4095 occur. */
    int vlan();

    static Tag ofTci(int tci) {
        return ImmutableTag.of(tci >> 13 & 7, (tci & 0x1000) != 0, tci & VLAN_MASK);
    }

    default int tci() {
        return priority() << 13 | (dropEligible() ? 0x1000 : 0) | vlan();
    }

    @Value.Check
    default void check() {
        checkArgument(priority() >> 3 == 0, "a priority is 0 to 7, not %s", priority());
        checkArgument(vlan() >> 12 == 0, "the ID in a tag is 0 to 4095, not %s", vlan());
    }
}
