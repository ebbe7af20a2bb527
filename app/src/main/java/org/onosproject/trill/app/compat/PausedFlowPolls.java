package org.onosproject.trill.app.compat;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowRuleEvent;
import org.onosproject.net.flow.FlowRuleListener;

/**
 * ONOS stops polling a switch's rules for 20 s or more after a burst of writes, such as a new
 * switch's first plan. A session that waits for a poll then asks the switch itself, and ONOS takes
 * the reply as its own. With no burst the session waits, so that {@link PollWatchdog} still finds a
 * node whose polls have stopped for good.
 */
@Workaround(versions = "2.5 to 2.7")
public final class PausedFlowPolls implements FlowRuleListener {
    /** ONOS pauses at no less than 50 messages a second, over two seconds. Barriers count too. */
    private static final int BURST = 50;

    private static final long POLL_INTERVAL = 5000;

    private final Map<DeviceId, Load> loads = new ConcurrentHashMap<>();

    /** ONOS counts anew with each connection and each mastership. The key stands for both. */
    public void watch(DeviceId device, Object key) {
        loads.compute(
                device,
                (same, load) -> load != null && load.key.equals(key) ? load : new Load(key));
    }

    public void retain(Predicate<DeviceId> isConnected) {
        loads.keySet().removeIf(isConnected.negate());
    }

    /** The writes of every application count. */
    @Override
    public void event(FlowRuleEvent event) {
        Load load = loads.get(event.subject().deviceId());
        if (load != null
                && (event.type() == FlowRuleEvent.Type.RULE_ADD_REQUESTED
                        || event.type() == FlowRuleEvent.Type.RULE_REMOVE_REQUESTED)) {
            load.writes.incrementAndGet();
        }
    }

    /** Whether a session that waits for a poll should make one now. */
    public boolean takePoll(DeviceId device, long now) {
        Load load = loads.get(device);
        if (load == null || load.writes.get() < BURST || now < load.nextPoll) {
            return false;
        }
        load.nextPoll = now + POLL_INTERVAL;
        return true;
    }

    private static final class Load {
        final Object key;
        final AtomicLong writes = new AtomicLong();
        volatile long nextPoll;

        Load(Object key) {
            this.key = key;
        }
    }
}
