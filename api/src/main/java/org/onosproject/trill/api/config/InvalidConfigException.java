package org.onosproject.trill.api.config;

import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reports invalid input. It lists every bad field, so that the user can correct them all at once.
 */
public final class InvalidConfigException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;
    private static final int IN_MESSAGE = 5;

    private final ImmutableList<BadField> fields;

    public InvalidConfigException(List<BadField> fields) {
        super(summary(fields));
        this.fields = ImmutableList.copyOf(fields);
    }

    public InvalidConfigException(String path, @Nullable String value, String cause) {
        this(List.of(new BadField(path, value, cause)));
    }

    public ImmutableList<BadField> fields() {
        return fields;
    }

    private static String summary(List<BadField> fields) {
        String first =
                fields.stream()
                        .limit(IN_MESSAGE)
                        .map(BadField::toString)
                        .collect(Collectors.joining("; "));
        int more = fields.size() - IN_MESSAGE;
        return more > 0 ? first + "; and " + more + " more" : first;
    }
}
