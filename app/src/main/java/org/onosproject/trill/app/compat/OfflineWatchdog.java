package org.onosproject.trill.app.compat;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import org.onosproject.mastership.MastershipService;
import org.onosproject.net.DeviceId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings back switches that ONOS calls offline although their master is connected to them.
 *
 * <p>A node that returns from a partition can mark its old switches offline before it hears that it
 * has been deposed. ONOS takes up to a minute to notice, unless a new master is elected.
 */
@Workaround(versions = "2.5 to 2.7")
public final class OfflineWatchdog {
    private static final Logger LOG = LoggerFactory.getLogger(OfflineWatchdog.class);

    /** A switch that is connecting or leaving looks the same for a moment. */
    private static final long ELECT_AFTER = 2000;

    private static final long ELECT_AGAIN_AFTER = 15_000;

    private final MastershipService mastership;
    private final Executor blocking;
    private final Map<DeviceId, Long> due = new HashMap<>();

    public OfflineWatchdog(MastershipService mastership, Executor blocking) {
        this.mastership = mastership;
        this.blocking = blocking;
    }

    public void check(DeviceId device, boolean wronglyOffline, long now) {
        if (!wronglyOffline) {
            due.remove(device);
        } else if (now >= due.computeIfAbsent(device, first -> now + ELECT_AFTER)) {
            LOG.warn(
                    "ONOS calls {} offline, but it is connected: electing its master anew", device);
            due.put(device, now + ELECT_AGAIN_AFTER);
            blocking.execute(
                    () -> {
                        mastership.relinquishMastershipSync(device);
                        mastership.requestRoleForSync(device);
                    });
        }
    }
}
