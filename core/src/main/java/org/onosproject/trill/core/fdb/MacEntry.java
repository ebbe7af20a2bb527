package org.onosproject.trill.core.fdb;

import com.google.common.collect.ImmutableSet;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;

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

    /**
     * Copies of frames from two ports may overtake each other by this many milliseconds. If an
     * address is heard at both within that time, the last speaker is unknown.
     */
    static final long REORDERING = 100;

    private final Label label;
    private final MacAddress mac;
    private final boolean configured;
    private Endpoint endpoint;
    private @Nullable ImmutableSet<DeviceId> senders;
    private long seenAt;
    private int moves;
    private int recentMoves;
    private long windowStart;
    private long movedAt;
    private boolean flapping;
    private long heardAt = Long.MIN_VALUE / 2;
    private boolean contested;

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

    /** The endpoint that stands for all of a foreign RBridge's ports, of which we know nothing. */
    public static Endpoint behind(DeviceId foreignNode) {
        return Endpoint.of(
                new ConnectPoint(foreignNode, PortNumber.portNumber(0)), VlanSet.NO_VLAN);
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

    /**
     * The switches that have asked for its entry, because they send to it. It is absent if every
     * switch of the label has one.
     */
    public Optional<ImmutableSet<DeviceId>> senders() {
        return Optional.ofNullable(senders);
    }

    void setSenders(@Nullable ImmutableSet<DeviceId> next) {
        senders = next;
    }

    /** Whether the switch gets an entry only when it asks, and has not done so. */
    public boolean awaitsRequestOf(DeviceId device) {
        return senders != null
                && !senders.contains(device)
                && !endpoint.port().deviceId().equals(device);
    }

    /** Whether it is behind a foreign RBridge. Its endpoint then only names that RBridge. */
    public boolean isForeign() {
        return endpoint.vlan() == VlanSet.NO_VLAN;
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
        return flapping || contested;
    }

    boolean isFlapping() {
        return flapping;
    }

    /** Notes a frame at its present endpoint. Returns true if that ends its damping. */
    boolean heardAgain(long now) {
        boolean wasDamped = isDamped();
        contested &= now - movedAt < REORDERING;
        heardAt = now;
        return wasDamped && !isDamped();
    }

    /** Counts a move between two foreign RBridges, which is no sign of a loop on our links. */
    void movedAmongForeign() {
        moves++;
    }

    void moved(long now) {
        moves++;
        contested = now - heardAt < REORDERING;
        heardAt = now;
        movedAt = now;
        if (now - windowStart > FLAP_WINDOW) {
            windowStart = now;
            recentMoves = 0;
        }
        flapping |= ++recentMoves >= FLAP_MOVES;
    }

    /** Returns true if the address has stopped flapping. */
    boolean release(long now) {
        flapping = now - movedAt < FLAP_WINDOW;
        contested &= flapping;
        return !flapping;
    }
}
