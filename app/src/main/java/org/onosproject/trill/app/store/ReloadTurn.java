package org.onosproject.trill.app.store;

import java.util.Optional;
import java.util.function.LongSupplier;
import org.onosproject.net.DeviceId;
import org.onosproject.store.service.Versioned;

/**
 * Which P4 switch is being given a new program. Loading one empties the switch, so the cluster lets
 * one switch at a time do it. Its master renews the turn until the switch is back in service. Each
 * call blocks.
 */
public final class ReloadTurn {
    /** A turn that nobody renews for this long is that of a switch which has gone. */
    private static final long ABANDONED_AFTER = 20_000;

    /** After a longer gap in this node's reads, the storage may have refused the renewals too. */
    private static final long WATCHED_WITHIN = 5000;

    private static final String KEY = "turn";
    private static final String FREE = "";

    private final JsonConsistentMap map;
    private final LongSupplier clock;
    private long seenVersion = -1;
    private long unchangedSince;
    private long lastSeen;

    ReloadTurn(JsonConsistentMap map, LongSupplier clock) {
        this.map = map;
        this.clock = clock;
    }

    /** Gives whether the turn is now this switch's. */
    public boolean take(DeviceId device) {
        Optional<Versioned<byte[]>> stored = map.versioned(KEY);
        boolean available =
                holder(stored).map(device::equals).orElse(true)
                        || isAbandoned(stored.orElseThrow().version());
        return available && write(stored, device);
    }

    /** Gives whether the turn is still this switch's. */
    public boolean renew(DeviceId device) {
        while (true) {
            Optional<Versioned<byte[]>> stored = map.versioned(KEY);
            boolean held = holder(stored).equals(Optional.of(device));
            if (!held || write(stored, device)) {
                return held;
            }
        }
    }

    /** Ends the turn, if it is this switch's. */
    public void release(DeviceId device) {
        map.update(KEY, String.class, FREE, text -> text.startsWith(device + " ") ? FREE : text);
    }

    public Optional<DeviceId> holder() {
        return holder(map.versioned(KEY));
    }

    /** Each node times this on its own clock, so the nodes' clocks need not agree. */
    private synchronized boolean isAbandoned(long version) {
        long now = clock.getAsLong();
        if (version != seenVersion || now - lastSeen > WATCHED_WITHIN) {
            seenVersion = version;
            unchangedSince = now;
        }
        lastSeen = now;
        return now - unchangedSince >= ABANDONED_AFTER;
    }

    /** The storage gives no new version to an equal value, so the value names the last version. */
    private boolean write(Optional<Versioned<byte[]>> stored, DeviceId device) {
        return map.replace(KEY, stored, device + " " + stored.map(Versioned::version).orElse(0L));
    }

    private static Optional<DeviceId> holder(Optional<Versioned<byte[]>> stored) {
        return stored.map(value -> Format.decode(value.value(), String.class))
                .filter(text -> !text.equals(FREE))
                .map(text -> DeviceId.deviceId(text.substring(0, text.lastIndexOf(' '))));
    }
}
