package org.onosproject.trill.app.counters;

import java.util.HashMap;
import java.util.Map;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;

/** What one tenant's endpoints have admitted, been sent and dropped. */
final class TenantCounts {
    /** What was taken back is forgotten after this long, if no count has come to take it from. */
    private static final long OWED_FOR = 30_000;

    final String name;

    final Total in = new Total();
    final Total out = new Total();
    final Map<ConnectPoint, DropTable> drops = new HashMap<>(0);
    private final Map<DeviceId, Owed> owed = new HashMap<>(0);

    TenantCounts(String name) {
        this.name = name;
    }

    /**
     * Adds what one switch has sent since its last report. That is negative while the counter which
     * takes back a sender's own floods is ahead of the one that has them.
     */
    void sent(DeviceId device, long frames, long bytes, long now) {
        Owed earlier = owed.remove(device);
        if (earlier == null || now - earlier.at > OWED_FOR) {
            earlier = new Owed(0, 0, now);
        }
        long netFrames = frames + earlier.frames;
        long netBytes = bytes + earlier.bytes;
        if (netFrames > 0) {
            out.add(netFrames, netBytes);
        } else if (netFrames < 0) {
            owed.put(device, new Owed(netFrames, netBytes, frames < 0 ? now : earlier.at));
        }
    }

    long bytes() {
        return in.bytes + out.bytes;
    }

    long lastFault() {
        return drops.values().stream().mapToLong(DropTable::lastFault).max().orElse(0);
    }

    private static final class Owed {
        final long frames;
        final long bytes;
        final long at;

        Owed(long frames, long bytes, long at) {
            this.frames = frames;
            this.bytes = bytes;
            this.at = at;
        }
    }
}
