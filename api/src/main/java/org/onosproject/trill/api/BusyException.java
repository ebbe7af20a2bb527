package org.onosproject.trill.api;

/** Too many callers are waiting on this node. Nothing was changed, and the call may be repeated. */
public final class BusyException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public BusyException(String message) {
        super(message);
    }
}
