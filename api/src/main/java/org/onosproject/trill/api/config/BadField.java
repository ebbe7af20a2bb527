package org.onosproject.trill.api.config;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.base.Ascii;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** One mistake in something that a user wrote. */
public final class BadField implements Serializable {
    private static final long serialVersionUID = 1;
    private static final int MAX_QUOTED = 200;

    private final String path;
    private final @Nullable String value;
    private final String cause;

    /**
     * Truncates a long path or value, so that a large request does not cause an equally large
     * answer.
     */
    public BadField(String path, @Nullable String value, String cause) {
        this.path = Ascii.truncate(path, MAX_QUOTED, "...");
        this.value = value == null ? null : Ascii.truncate(value, MAX_QUOTED, "...");
        this.cause = cause;
    }

    /** Such as {@code ports[of:0000000000000001/3].vlans}. Empty for the document as a whole. */
    @JsonProperty
    public String path() {
        return path;
    }

    /** The value that the user gave, or null if it was missing. */
    @JsonProperty
    public @Nullable String value() {
        return value;
    }

    @JsonProperty
    public String cause() {
        return cause;
    }

    @Override
    public String toString() {
        String where = value == null ? path : (path.isEmpty() ? "" : path + " = ") + value;
        return where.isEmpty() ? cause : where + ": " + cause;
    }
}
