package org.onosproject.trill.core.campus;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanUpdate;

/** What the campus asks of the world, to be done in this order. */
@Value.Immutable
public interface Effects {
    /**
     * Records to store, or with no value to erase, before any update is sent. They say which gates
     * may be open, so a successor that lacked them could open a second one.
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
     * Records that may be stored late or lost, at the cost of some flooding: stations, listeners.
     */
    ImmutableMap<String, Optional<String>> hints();

    ImmutableList<EventView> events();
}
