package org.onosproject.trill.app.leader;

import java.util.function.Consumer;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.app.cluster.ConvergenceStatus;
import org.onosproject.trill.app.cluster.ImmutableConvergenceStatus;

/**
 * Pushes the {@link ConvergenceStatus} to every node, so that none has to poll. It lives on the
 * event loop.
 */
final class ConvergencePublisher {
    /**
     * While the campus has not converged, its timers can end the wait with no word from a switch.
     */
    private static final long WHILE_AWAITED = 250;

    private static final long AT_REST = 1000;

    private final LeaderStateView state;
    private final long term;
    private final Consumer<ConvergenceStatus> nodes;
    private long sequence;

    private long pushedVersion = -1;
    private long pushedAt;
    private boolean wasInstalled;

    /** Some node has last heard that the campus has not converged. */
    private boolean awaited = true;

    ConvergencePublisher(LeaderStateView state, long term, Consumer<ConvergenceStatus> nodes) {
        this.state = state;
        this.term = term;

        this.nodes = nodes;
    }

    /** Call it when the events so far have had their effects. */
    void pushIfDue() {
        boolean installed = state.isInstalled();
        boolean progressed =
                state.version() != pushedVersion || (awaited && installed && !wasInstalled);
        wasInstalled = installed;
        if (progressed || state.now() - pushedAt >= (awaited ? WHILE_AWAITED : AT_REST)) {
            ConvergenceStatus status = status();
            awaited = !status.confirmation().confirmed();
            pushedVersion = status.version();
            pushedAt = state.now();
            nodes.accept(status);
        }
    }

    ConvergenceStatus status() {

        Confirmation confirmation = state.confirmation();
        if (confirmation.confirmed()) {
            state.installed.converged(state.version());
        } else {
            awaited = true;
        }
        return ImmutableConvergenceStatus.builder()
                .term(term)
                .sequence(++sequence)
                .version(state.version())
                .confirmation(confirmation)
                .convergedVersion(state.installed.convergedVersion())
                .settlesIn(state.settlesIn())
                .switches(state.campus.confirmations().switches())
                .trunkPorts(state.campus.confirmations().trunkPorts())
                .build();
    }
}
