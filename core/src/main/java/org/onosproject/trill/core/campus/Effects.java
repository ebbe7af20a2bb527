package org.onosproject.trill.core.campus;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanUpdate;

/** What the caller of {@link Campus#flush} must do, in this order. */
@Value.Immutable
public interface Effects {
    /**
     * Records to store before any update is sent. A key with no value is to be erased. Records say
     * which gates may be open, so a later leader that lacked them could open a second one.
     */
    ImmutableMap<String, Optional<String>> records();

    /** False if no update opens a gate. The updates then need not wait for the records. */
    @Value.Default
    default boolean opensGates() {
        return true;
    }

    ImmutableList<PlanUpdate> updates();

    ImmutableList<PacketOut> frames();

    /**
     * Hints to store or erase: stations, listeners, foreign neighbours and their LSPs. A hint may
     * be stored late or lost, since traffic restores it.
     */
    ImmutableMap<String, Optional<String>> hints();

    ImmutableList<EventView> events();
}
