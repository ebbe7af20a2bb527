package org.onosproject.trill.core.link.model;

/**
 * One switch's protocol time, which runs only while frames looped through the switch come back.
 *
 * <p>TRILL takes a neighbour that sends no Hellos to be gone. That is right only while the
 * controller can send and receive. If adjacencies and inhibition expired while a controller node
 * was paused, a LAN would get two forwarders.
 */
public final class ProtocolClock {
    private final Context context;
    private long proven;
    private long lastReturn = Long.MIN_VALUE / 2;
    private long unanswered;

    ProtocolClock(Context context) {
        this.context = context;
    }

    public void loopSent() {
        unanswered++;
    }

    public void loopReturned(long sentAt) {
        // Several loops that waited in a queue together count as one. The wait adds no time.
        if (sentAt >= lastReturn) {
            proven = time();
            lastReturn = context.now();
            unanswered = 0;
        }
    }

    /**
     * The protocol time. It follows real time, and stops two probe intervals after the last loop
     * returned.
     */
    long time() {
        return proven + Math.min(sinceLastReturn(), 2 * context.probeInterval());
    }

    /** The time when the last loop came back. */
    long proven() {
        return proven;
    }

    /**
     * For how long loops have been sent in vain. A controller that is paused sends none, so its
     * pause does not count against the switch.
     */
    long unansweredFor() {
        return unanswered * context.probeInterval();
    }

    long sinceLastReturn() {
        return context.now() - lastReturn;
    }
}
