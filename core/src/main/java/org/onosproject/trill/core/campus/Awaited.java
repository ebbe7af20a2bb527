package org.onosproject.trill.core.campus;

import java.util.LinkedHashSet;
import java.util.Set;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.ImmutableConfirmation;

/** What one tenant, endpoint or change is still waiting for. */
public final class Awaited {
    private static final int MAX_REASONS = 100;

    private final Set<String> reasons = new LinkedHashSet<>();
    private final Set<DeviceId> switches = new LinkedHashSet<>();
    private long settledAt;

    public boolean isNothing() {
        return reasons.isEmpty();
    }

    /**
     * When frames follow all that the switches have confirmed for it. A switch answers a barrier
     * before its datapath's cache has caught up, so this is one settle time after the last
     * confirmation. It is 0 if that is long past.
     */
    public long settledAt() {
        return settledAt;
    }

    public Confirmation toConfirmation() {
        return ImmutableConfirmation.builder()
                .confirmed(isNothing())
                .unconfirmed(switches)
                .waitingFor(reasons)
                .build();
    }

    Set<String> reasons() {
        return reasons;
    }

    void add(String reason) {
        if (reasons.size() < MAX_REASONS) {
            reasons.add(reason);
        }
    }

    /** Each switch gives only its first reason. */
    void add(DeviceId device, String predicate) {
        if (switches.add(device)) {
            add(device + " " + predicate);
        }
    }

    /** Takes a time from {@link UnconfirmedEntries}. */
    void addConfirmation(DeviceId device, long settles) {
        if (settles == UnconfirmedEntries.NOT_YET) {
            add(device, "has not confirmed its latest rules");
        } else {
            settledAt = Math.max(settledAt, settles);
        }
    }
}
