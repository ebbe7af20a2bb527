package org.onosproject.trill.core.route;

import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;

/** One direction of an adjacency: from a port of one RBridge to a port of another. */
@Value.Immutable
public interface Arc {
    /** The {@link #lan()} of a cable. */
    int NO_LAN = -1;

    /** The far RBridge's index in the {@link Graph}. */
    int to();

    PortNumber port();

    PortNumber farPort();

    MacAddress farMac();

    /**
     * The trunk's cost, and the penalties that keep traffic off it. The same in both directions.
     */
    long cost();

    /** Numbers the pseudonode of a trunk with more than two ends. */
    int lan();

    /** False where a single-tag RBridge would see labelled frames, and the profile forbids it. */
    boolean carriesLabels();
}
