package org.onosproject.trill.core.link.model;

import java.time.Duration;
import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ForwarderView;

/** A reason to keep the gates of some VLANs shut. */
@Value.Immutable
public abstract class BlockReason {
    public abstract VlanSet vlans();

    public abstract ForwarderView.State state();

    public abstract String reason();

    public abstract Optional<ForwarderView.Timer> timer();

    /** The time left on the timer. */
    public abstract Optional<Duration> left();

    /** Whether it may last for ever, so that the campus does not wait for it to end. */
    @Value.Default
    public boolean lasting() {
        return state() == ForwarderView.State.CONFLICT;
    }

    public static BlockReason of(VlanSet vlans, ForwarderView.State state, String reason) {
        return ImmutableBlockReason.builder().vlans(vlans).state(state).reason(reason).build();
    }

    public static BlockReason waiting(VlanSet vlans, String reason) {
        return of(vlans, ForwarderView.State.WAITING, reason);
    }

    static BlockReason inhibited(
            VlanSet vlans, ForwarderView.Timer timer, long left, String cause) {
        return ImmutableBlockReason.builder()
                .vlans(vlans)
                .state(ForwarderView.State.INHIBITED)
                .reason(cause)
                .timer(timer)
                .left(Duration.ofMillis(left))
                .build();
    }

    /** For instance "inhibited: root change, 12 s left (the root became ...)". */
    public String describe() {
        String state = TrillJson.word(state());
        if (timer().isEmpty()) {
            return state + ": " + reason();
        }
        ForwarderView.Timer timer = timer().get();
        String name = timer == ForwarderView.Timer.ROOT_CHANGE ? "root change" : timer + " timer";
        long seconds = (left().orElseThrow().toMillis() + 999) / 1000;
        return state + ": " + name + ", " + seconds + " s left (" + reason() + ")";
    }
}
