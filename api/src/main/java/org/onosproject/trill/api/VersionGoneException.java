package org.onosproject.trill.api;

/** The history no longer has a version. Read the present state, and go on from its version. */
public final class VersionGoneException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public VersionGoneException(long version) {
        super("the history no longer has the change that made version " + version);
    }
}
