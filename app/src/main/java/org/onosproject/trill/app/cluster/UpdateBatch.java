package org.onosproject.trill.app.cluster;

import com.google.common.collect.ImmutableList;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.core.plan.PacketOut;

/**
 * What a leader sends to the switch agent of one node. An agent that knows of a later term ignores
 * it.
 */
@Value.Immutable
public interface UpdateBatch {
    long term();

    ImmutableList<SwitchUpdate> updates();

    ImmutableList<PacketOut> frames();

    /** If it is there, the LACPDUs to repeat from now on, for all switches of the campus. */
    @Nullable ImmutableList<PacketOut> keepalives();
}
