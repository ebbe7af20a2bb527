package org.onosproject.trill.core.fdb;

import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;

/** What is known of one MAC address within one label (labelling draft, section 4.4). */
public final class MacEntry {
    /** The confidence of an address seen in a frame (RFC 6325 section 4.8.1). */
    private static final int LEARNED = 0x20;

    private static final int CONFIGURED = 0xFF;

    /** An address is flapping if it moves this many times within {@link #FLAP_WINDOW}. */
    static final int FLAP_MOVES = 5;

    /**
     * The window for counting moves, in milliseconds. A damped address is released after this long
     * without a move.
     */
    static final long FLAP_WINDOW = 10_000;

    private final Label label;
    private final MacAddress mac;
    private final boolean configured;
    private Endpoint endpoint;
    private long seenAt;
    private int moves;
    private int recentMoves;
    private long windowStart;
    private long movedAt;
    private boolean damped;

    MacEntry(Label label, MacAddress mac, Endpoint endpoint, boolean configured) {
        this.label = label;
        this.mac = mac;
        this.endpoint = endpoint;
        this.configured = configured;
    }

    /** Whether a station can have the address: it is neither a group address nor zero. */
    public static boolean isStationAddress(MacAddress mac) {
        return !mac.isMulticast() && !mac.isBroadcast() && !mac.equals(MacAddress.ZERO);
    }

    public Label label() {
        return label;
    }

    public MacAddress mac() {
        return mac;
    }

    public Endpoint endpoint() {
        return endpoint;
    }

    void setEndpoint(Endpoint next) {
        endpoint = next;
    }

    public boolean isConfigured() {
        return configured;
    }

    public int confidence() {
        return configured ? CONFIGURED : LEARNED;
    }

    public long seenAt() {
        return seenAt;
    }

    void seen(long now) {
        seenAt = now;
    }

    public int moves() {
        return moves;
    }

    /** Frames to a damped address are flooded, which reaches it wherever it is. */
    public boolean isDamped() {
        return damped;
    }

    void moved(long now) {
        moves++;
        movedAt = now;
        if (now - windowStart > FLAP_WINDOW) {
            windowStart = now;
            recentMoves = 0;
        }
        damped |= ++recentMoves >= FLAP_MOVES;
    }

    /** Ends damping if the address has stopped moving. Returns true if it has. */
    boolean release(long now) {
        damped = now - movedAt < FLAP_WINDOW;
        return !damped;
    }
}
