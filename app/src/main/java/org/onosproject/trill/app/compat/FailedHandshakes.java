package org.onosproject.trill.app.compat;

import com.google.common.base.Throwables;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.onosproject.net.DeviceId;
import org.osgi.service.log.LogEntry;
import org.osgi.service.log.LogListener;

/**
 * The switches whose OpenFlow 1.5 handshake with this node fails.
 *
 * <p>ONOS takes the highest version that a switch offers, cannot parse Open vSwitch's meter
 * features in 1.5, and hangs up. It lists no device and makes no event, so its log is the only
 * sign.
 */
@Workaround(versions = "2.5 to 2.7")
public final class FailedHandshakes implements LogListener {
    /** Open vSwitch tries again within 8 s. */
    static final long REMEMBERED_FOR = 20_000;

    private static final int MAX_SWITCHES = 1024;
    private static final Pattern FAILURE =
            Pattern.compile(
                    "Error while processing message from switch \\[\\S+ DPID\\[((?:\\p{XDigit}{2}:){7}\\p{XDigit}{2})]]");
    private static final String READERS_OF_15 = "org.projectfloodlight.openflow.protocol.ver15.";

    private final LongSupplier clock;
    private final Map<DeviceId, Long> failedAt = new HashMap<>();

    public FailedHandshakes(LongSupplier clock) {
        this.clock = clock;
    }

    @Override
    public void logged(LogEntry entry) {
        Throwable error = entry.getException();
        if (error == null) {
            return;
        }
        Matcher failure = FAILURE.matcher(String.valueOf(entry.getMessage()));
        if (failure.lookingAt()
                && Arrays.stream(Throwables.getRootCause(error).getStackTrace())
                        .anyMatch(call -> call.getClassName().startsWith(READERS_OF_15))) {
            failed(DeviceId.deviceId("of:" + failure.group(1).replace(":", "")));
        }
    }

    private synchronized void failed(DeviceId device) {
        if (failedAt.size() < MAX_SWITCHES || failedAt.containsKey(device)) {
            failedAt.put(device, clock.getAsLong());
        }
    }

    /** Forgets those that have connected since, or have stopped trying, and gives the rest. */
    public Set<DeviceId> stillFailing(Predicate<DeviceId> isConnected) {
        // Outside the lock, which a thread that logs must not wait for.
        recent().stream().filter(isConnected).forEach(this::forget);
        return recent();
    }

    private synchronized Set<DeviceId> recent() {
        failedAt.values().removeIf(time -> clock.getAsLong() - time > REMEMBERED_FOR);
        return Set.copyOf(failedAt.keySet());
    }

    private synchronized void forget(DeviceId device) {
        failedAt.remove(device);
    }
}
