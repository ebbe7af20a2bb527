package org.onosproject.trill.api.config;

/** A change is well formed, but conflicts with what is stored. Nothing was changed. */
public final class ConflictException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public ConflictException(String message) {
        super(message);
    }
}
