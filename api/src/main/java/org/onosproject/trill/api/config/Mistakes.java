package org.onosproject.trill.api.config;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Collects the bad fields of one document. */
public final class Mistakes {
    /** Reading stops here: a longer list helps nobody. */
    public static final int MAX = 1000;

    private final List<BadField> fields = new ArrayList<>();

    public void add(String path, @Nullable String value, String cause) {
        fields.add(new BadField(path, value, cause));
        if (fields.size() == MAX) {
            fields.add(new BadField("", null, "reading stopped after " + MAX + " mistakes"));
            check();
        }
    }

    public int count() {
        return fields.size();
    }

    /** Throws if anything was wrong. */
    public void check() {
        if (!fields.isEmpty()) {
            throw new InvalidConfigException(fields);
        }
    }
}
