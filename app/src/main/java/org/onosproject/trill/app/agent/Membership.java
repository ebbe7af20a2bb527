package org.onosproject.trill.app.agent;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.mastership.MastershipTerm;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.app.store.DesiredState;
import org.onosproject.trill.app.store.MeterIds;

/** Which of ONOS's devices this node may touch, by its copy of the configuration. */
public final class Membership {
    private final Supplier<Optional<DesiredState>> config;
    private final BooleanSupplier choiceIsPending;
    private final MeterIds written;

    /** The devices that were found to hold nothing of ours, with the state in which that was so. */
    private final Map<DeviceId, List<Long>> clean = new HashMap<>();

    /**
     * @param choiceIsPending says whether the operator has chosen switches in ONOS's network
     *     configuration, which no leader has taken over yet
     */
    public Membership(
            Supplier<Optional<DesiredState>> config,
            BooleanSupplier choiceIsPending,
            MeterIds written) {
        this.config = config;
        this.choiceIsPending = choiceIsPending;
        this.written = written;
    }

    /** Whether this node can tell which switches are in the campus. Until then it touches none. */
    boolean isKnown() {
        return config.get()
                .filter(
                        state ->
                                state.catalog().documentVersion() > 0
                                        || !choiceIsPending.getAsBoolean())
                .isPresent();
    }

    /** Whether the configuration puts the device in the campus. It does not block. */
    boolean includes(DeviceId device) {
        return config.get().filter(state -> state.catalog().includes(device)).isPresent();
    }

    /** Whether the administrator has had our rules removed from all switches. */
    boolean areRulesRemoved() {
        return config.get().filter(DesiredState::rulesRemoved).isPresent();
    }

    /** Whether the device is to hold our rules. It does not block. */
    boolean isInService(DeviceId device) {
        return includes(device) && !areRulesRemoved();
    }

    /** Changes whenever an answer of {@link #isInService} may. */
    List<?> revision() {
        return List.of(documentVersion(), areRulesRemoved());
    }

    private long documentVersion() {
        return config.get().map(state -> state.catalog().documentVersion()).orElse(-1L);
    }

    /**
     * Whether the device is in the campus, or has yet to be rid of our rules. It may block, and one
     * thread at a time may call it.
     */
    boolean needsSession(DeviceId device, @Nullable MastershipTerm term) {
        List<Long> state = List.of(documentVersion(), term == null ? -1 : term.termNumber());
        if (includes(device)
                || (!state.equals(clean.get(device)) && written.read(device).isPresent())) {
            return true;
        }
        clean.put(device, state);
        return false;
    }

    /** The switch has confirmed that it holds nothing of ours. */
    void left(DeviceId device) {
        written.remove(device);
    }

    /** ONOS no longer lists the device. */
    void forget(DeviceId device) {
        clean.remove(device);
    }
}
