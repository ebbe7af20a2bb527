package org.onosproject.trill.core.campus;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Set;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;

/** A port that tenants give by its number, with the name that it had when they got it. */
@Value.Immutable
@Value.Style(jdkOnly = true, allParameters = true)
@JsonDeserialize(as = ImmutableNumberedPortRecord.class)
interface NumberedPortRecord {
    ConnectPoint port();

    String name();

    /** The labels of those tenants. */
    Set<Label> labels();

    /** How the number and the name have parted, if they have. */
    @Nullable String change();
}
