package org.onosproject.trill.app.cluster;

import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.TenantView;

/** The leader's answer to a wait. It has the object that was waited for, unless that is gone. */
@Value.Immutable
public interface WaitResult {
    /** Why the leader has answered. */
    enum Outcome {
        SETTLED,
        /** The time is up. The node may ask again. */
        PENDING,
        /** The leader holds too many waits, so the node must not ask again. */
        OVERLOADED
    }

    Outcome outcome();

    /** In how many milliseconds frames will follow the rules that were waited for. */
    @Value.Default
    default long settlesIn() {
        return 0;
    }

    Optional<TenantView> tenant();

    Optional<EndpointView> endpoint();

    Optional<Confirmation> confirmation();

    static ImmutableWaitResult.Builder builder(boolean settled) {
        return ImmutableWaitResult.builder().outcome(settled ? Outcome.SETTLED : Outcome.PENDING);
    }

    static WaitResult of(Confirmation confirmation, long settlesIn) {
        return builder(confirmation.confirmed())
                .confirmation(confirmation)
                .settlesIn(settlesIn)
                .build();
    }
}
