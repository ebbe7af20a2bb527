package org.onosproject.trill.onos.cluster;

import com.google.common.collect.ImmutableList;
import org.immutables.value.Value;
import org.onosproject.trill.core.plan.PacketOut;

/** What a leader asks of one master. A master that knows of a later term ignores it. */
@Value.Immutable
public interface Orders {
    long term();

    ImmutableList<Order> updates();

    ImmutableList<PacketOut> frames();
}
