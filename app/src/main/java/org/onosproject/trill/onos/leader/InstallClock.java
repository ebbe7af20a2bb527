package org.onosproject.trill.onos.leader;

import java.util.HashSet;
import java.util.Set;
import org.onosproject.net.DeviceId;

/** A clock that runs while any switch has been sent a plan that it is not known to hold. */
final class InstallClock {
    private final Set<DeviceId> owing = new HashSet<>();
    private long startedAt;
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
        }
    }

    long millis(long now) {
        return total + (owing.isEmpty() ? 0 : now - startedAt);
    }
}
