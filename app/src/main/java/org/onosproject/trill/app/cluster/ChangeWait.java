package org.onosproject.trill.app.cluster;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.core.campus.ChangeScope;

/** Asks the leader to answer when the change that made a version has been applied. */
@Tuple
@Value.Immutable
public interface ChangeWait {
    long version();

    ChangeScope scope();

    /** After so many milliseconds the leader answers in any case. */
    long millis();
}
