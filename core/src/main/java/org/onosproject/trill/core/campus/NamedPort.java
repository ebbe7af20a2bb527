package org.onosproject.trill.core.campus;

import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Tuple;

/** A port, with its name on its switch. */
@Tuple
@Value.Immutable
public interface NamedPort {
    ConnectPoint port();

    @Nullable String name();
}
