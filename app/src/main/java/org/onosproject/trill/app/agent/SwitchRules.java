package org.onosproject.trill.app.agent;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.view.ImmutableInstallationView;
import org.onosproject.trill.app.cluster.ImmutableSwitchStatus;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.cluster.SwitchUpdate;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.reconcile.Installer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The rules of one switch in one session. It finds which rules the switch holds, and then keeps
 * them to the newest leader's plan.
 */
final class SwitchRules {
    private static final Logger LOG = LoggerFactory.getLogger(SwitchRules.class);

    /** An operation that is this late may yet overtake the next, so nothing more may be sent. */
    private static final long ANSWER_WITHIN = 20_000;

    private final DeviceId device;
    private final SwitchTables tables;
    private final SessionWorker worker;
    private final TermFence fence;
    private final RuleReviews reviews;
    private final Runnable beforeFirstUpdate;
    private final Supplier<Boolean> isNew;
    private final Supplier<Installer> newInstaller;
    private final Queue<FlowRule> requested = new ConcurrentLinkedQueue<>();

    /** A listing of the tables is true of the switch. */
    private volatile boolean polled;

    /** The installer knows what the switch holds. */
    private boolean read;

    private boolean takesUpdates;
    private @Nullable Installer installer;

    private boolean restarted;
    private long term;
    private long received = -1;
    private long nextResync;

    /**
     * @param isNew says whether this cluster has never written to the switch
     * @param beforeFirstUpdate runs just before the state ceases to be READING
     */
    SwitchRules(
            DeviceId device,
            SwitchTables tables,
            SessionWorker worker,
            TermFence fence,
            RuleReviews reviews,
            BooleanSupplier isNew,
            Supplier<Installer> newInstaller,
            Runnable beforeFirstUpdate) {
        this.device = device;
        this.tables = tables;
        this.worker = worker;
        this.fence = fence;
        this.reviews = reviews;
        this.beforeFirstUpdate = beforeFirstUpdate;
        this.isNew = Suppliers.memoize(isNew::getAsBoolean);
        this.newInstaller = newInstaller;
    }

    boolean arePolled() {
        return polled;
    }

    SwitchStatus.State state() {
        return !takesUpdates
                ? SwitchStatus.State.READING
                : read ? SwitchStatus.State.READY : SwitchStatus.State.NEW;
    }

    long confirmed() {
        return installer != null && read ? installer.confirmed() : -1;
    }

    /** Whether the switch is known to owe nothing. */
    boolean isIdle() {
        return installer()
                .map(Installer::view)
                .filter(view -> view.pending() + view.failed() == 0)
                .isPresent();
    }

    /** Whether the switch is known to hold nothing of ours, and its plan is empty too. */
    boolean isEmpty() {
        return confirmed() >= 0 && isIdle() && requireNonNull(installer).view().rules() == 0;
    }

    void describe(ImmutableSwitchStatus.Builder status) {
        status.state(state())
                .restarted(restarted)
                .term(term)
                .received(received)
                .confirmed(confirmed());
        reviews.others().describe(status);
        installer()
                .ifPresent(
                        present ->
                                status.installation(
                                                ImmutableInstallationView.copyOf(present.view())
                                                        .withDrops(reviews.drops()))
                                        .addAllProblems(present.problems()));
    }

    /** Takes a whole plan, or a change that follows the last one without a gap. */
    void applyUpdate(long leaderTerm, SwitchUpdate update) {
        if (installer == null || !takesUpdates) {
            return;
        }
        if (update.update().complete()) {
            // The switch may have followed a later leader under another master.
            fence.refresh();
        } else if (leaderTerm != term || update.previous() != received) {
            return;
        }
        if (fence.admits(leaderTerm)) {
            term = leaderTerm;
            received = update.update().revision();
            restarted = false;
            installer.update(update.update());
        }
    }

    /** A poll has not found this rule. */
    void missing(FlowRule rule) {
        installer().ifPresent(present -> present.missing(rule));
    }

    /** The switch says what a rule had counted when it was removed. */
    void removed(long cookie, long frames, long bytes) {
        installer().ifPresent(present -> present.removed(cookie, frames, bytes));
    }

    /** Someone, usually we, has asked ONOS for a rule in our name. Any thread may call this. */
    void requested(FlowRule rule) {
        requested.add(rule);
    }

    void pump() {
        installer().ifPresent(Installer::pump);
    }

    /** The local stations that have been found to send frames since the last call. */
    List<Station> takeActive() {
        return reviews.takeActive();
    }

    /** Call it several times a second. */
    void tick(long now) {
        if (!polled && now >= nextResync && tables.mayAdvance()) {
            nextResync = Long.MAX_VALUE;
            worker.fetch(() -> tables.advance(now), done -> resynced(done, now));
        }
        if (installer == null) {
            return;
        }
        checkState(installer.silence() < ANSWER_WITHIN, "the switch has not answered a barrier");
        for (FlowRule rule = requested.poll(); rule != null; rule = requested.poll()) {
            // A master that was deposed in mid-write gets ONOS to pass its operation on to us.
            if (!installer.knows(rule)) {
                reviews.hasten();
            }
        }
        if (polled) {
            reviews.startIfDue(installer, this::reviewed);
        }
    }

    private void resynced(boolean done, long began) {
        // Each step walks the whole store, so it leaves as much time again for ONOS's own work.
        nextResync = 2 * worker.now() - began;
        polled = done;
        tables.advanced(done);
        // A new switch holds no gate of ours, so it need not wait for the poll to get its rules.
        boolean early = isNew.get() && tables.takesRulesUnread();
        if (installer == null && (done || early)) {
            installer = newInstaller.get();
        }
        if (early) {
            takeUpdates();
        }
        if (done) {
            reviews.startIfDue(requireNonNull(installer), this::reviewed);
        }
    }

    private void reviewed(int held) {
        if (!read) {
            read = true;
            // A reload leaves the ports and cables as they were, so they need not listen again.
            restarted = !isNew.get() && held == 0 && !tables.wasReloaded();
            LOG.info("{} holds {} of our rules", device, held);
            takeUpdates();
        }
    }

    private void takeUpdates() {
        if (!takesUpdates) {
            beforeFirstUpdate.run();
            takesUpdates = true;
        }
    }

    private Optional<Installer> installer() {
        return takesUpdates ? Optional.ofNullable(installer) : Optional.empty();
    }
}
