package org.onosproject.trill.app.cluster;

import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Tuple;

/** Asks the leader to answer when a tenant, or one of its endpoints, is no longer INSTALLING. */
@Tuple
@Value.Immutable
public interface TenantWait {
    String tenant();

    /** The endpoint's port. If this is absent, the wait is for the whole tenant. */
    @Nullable ConnectPoint port();

    /** After so many milliseconds the leader answers in any case. */
    long millis();
}
