package org.onosproject.trill.core.route;

import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;

/** An adjacency as one side sees it: from a port of one RBridge to a port of another. */
@Value.Immutable
public interface Arc {
    /** The {@link #lan()} of a link on which only the two RBridges send. */
    int NO_LAN = -1;

    /** The far RBridge's index in the {@link Graph}. */
    int to();

    PortNumber port();

    PortNumber farPort();

    MacAddress farMac();

    /**
     * The cost towards the far RBridge, with the penalties that keep traffic off the trunk. It is
     * {@link Graph#UNREACHABLE} if paths may use only the other direction.
     */
    long cost();

    /** The same from the far RBridge. */
    long reverseCost();

    /** Numbers a trunk that is shared, or has more than two ends. */
    int lan();

    /** The 7-octet IS-IS ID of the trunk's pseudonode, or 0. */
    long pseudonode();

    /** See {@link Trunk#preference}. */
    long preference();

    /** False where a single-tag RBridge would see labelled frames, and the profile forbids it. */
    boolean carriesLabels();

    /**
     * False from one of our switches to a foreign RBridge whose address is unknown. A pseudonode
     * can join two RBridges that do not hear each other.
     */
    boolean resolved();
}
