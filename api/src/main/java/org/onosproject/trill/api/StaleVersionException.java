package org.onosproject.trill.api;

/** Another writer has changed the configuration since it was read. Nothing was stored. */
public final class StaleVersionException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public StaleVersionException(long expected, long current) {
        super("the configuration is at version " + current + ", not " + expected);
    }
}
