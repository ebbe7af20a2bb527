package org.onosproject.trill.app.leader;

import java.util.HashSet;
import java.util.Set;
import org.onosproject.net.DeviceId;

/** Counts the time during which any switch has been sent a plan that it is not known to hold. */
final class InstallTimeCounter {
    private final Set<DeviceId> owing = new HashSet<>();
    private long startedAt;
    private long stoppedAt;
    private long total;

    void sent(DeviceId device, long now) {
        if (owing.isEmpty()) {
            startedAt = now;
        }
        owing.add(device);
    }

    /** The switch holds its plan, or is gone. */
    void settled(DeviceId device, long now) {
        if (owing.remove(device) && owing.isEmpty()) {
            total += now - startedAt;
            stoppedAt = now;
        }
    }

    /** For how long no switch has owed anything. */
    long idleFor(long now) {
        return isRunning() ? 0 : now - stoppedAt;
    }

    boolean isRunning() {
        return !owing.isEmpty();
    }

    long millis(long now) {
        return total + (owing.isEmpty() ? 0 : now - startedAt);
    }
}
