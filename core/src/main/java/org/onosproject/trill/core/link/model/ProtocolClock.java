package org.onosproject.trill.core.link.model;

/**
 * One switch's protocol time, which runs only while frames looped through the switch come back.
 *
 * <p>TRILL reads silence as absence. That is sound only while we can speak and listen: if a paused
 * controller node let adjacencies and inhibition expire, a LAN would get two forwarders.
 */
public final class ProtocolClock {
    private final Context context;
    private long proven;
    private long lastReturn = Long.MIN_VALUE / 2;

    ProtocolClock(Context context) {
        this.context = context;
    }

    public void loopReturned(long sentAt) {
        // Loops that waited in a queue together prove one instant, not the time that they waited.
        if (sentAt >= lastReturn) {
            proven = time();
            lastReturn = context.now();
        }
    }

    /** Runs smoothly, and stops soon after a loop is overdue. */
    long time() {
        return proven + Math.min(sinceLastReturn(), 2 * context.probeInterval());
    }

    /** The time when the last loop came back. */
    long proven() {
        return proven;
    }

    long sinceLastReturn() {
        return context.now() - lastReturn;
    }
}
