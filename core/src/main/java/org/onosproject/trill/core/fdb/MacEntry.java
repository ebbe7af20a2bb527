package org.onosproject.trill.core.fdb;

import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;

/** What is known of one MAC address within one label (labelling draft, section 4.4). */
public final class MacEntry {
    /** The confidence of an address seen in a frame (RFC 6325 section 4.8.1). */
    private static final int LEARNED = 0x20;

    private static final int CONFIGURED = 0xFF;

    /** So many moves within {@link #FLAP_WINDOW} are a flap. */
    static final int FLAP_MOVES = 5;

    /** Also how long a flapping address must hold still before it is believed again. */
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

    /** Tells whether damping has just ended. */
    boolean release(long now) {
        damped = now - movedAt < FLAP_WINDOW;
        return !damped;
    }
}
