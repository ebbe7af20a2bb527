package org.onosproject.trill.app.counters;

import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.view.DropReason;

/** Frames that were dropped at one port, and that have yet to be given a reason and a tenant. */
final class Loss {
    final Endpoint at;

    /** It is absent for frames that no gate has admitted. */
    final @Nullable DropReason reason;

    long frames;
    double rate;

    /** When they were found, and until when their rate holds. */
    long foundAt;

    long rateUntil;

    Loss(Endpoint at, @Nullable DropReason reason) {
        this.at = at;
        this.reason = reason;
    }
}
