package org.onosproject.trill.core.link.model;

import java.util.Optional;

/**
 * A fault that single frames show, and that counts as present for a while after the last of them.
 */
public final class Complaint {
    /** With the default Holding Time, this covers two PDUs of an RBridge that sends every 10 s. */
    private static final int HOLDING_TIMES = 3;

    private final Context context;
    private String cause = "";
    private long until = Long.MIN_VALUE;

    public Complaint(Context context) {
        this.context = context;
    }

    /** Returns true if the fault is new. */
    public boolean raise(String latest) {
        boolean news = cause().isEmpty();
        cause = latest;
        until = context.now() + HOLDING_TIMES * context.holdingTime();
        return news;
    }

    public Optional<String> cause() {
        return context.now() < until ? Optional.of(cause) : Optional.empty();
    }
}
