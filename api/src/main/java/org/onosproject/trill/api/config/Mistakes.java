package org.onosproject.trill.api.config;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The former name of {@link ValidationErrors}. The readers still declare their parameters with this
 * type, so that programs which were compiled against it keep working.
 *
 * @deprecated create a {@link ValidationErrors}, which every reader accepts
 */
@Deprecated
public class Mistakes {
    /** Reading stops after this many errors, to bound the size of the answer. */
    public static final int MAX = 1000;

    private final List<BadField> fields = new ArrayList<>();

    public final void add(String path, @Nullable String value, String cause) {
        fields.add(new BadField(path, value, cause));
        if (fields.size() == MAX) {
            fields.add(new BadField("", null, "reading stopped after " + MAX + " mistakes"));
            check();
        }
    }

    public final int count() {
        return fields.size();
    }

    /** Throws {@link InvalidConfigException} with every error, if there is any. */
    public final void check() {
        if (!fields.isEmpty()) {
            throw new InvalidConfigException(fields);
        }
    }
}
