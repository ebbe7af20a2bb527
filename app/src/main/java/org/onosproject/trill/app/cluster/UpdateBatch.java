package org.onosproject.trill.app.cluster;

import com.google.common.collect.ImmutableList;
import org.immutables.value.Value;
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
}
