package org.onosproject.trill.app.agent;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableMap;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.view.ImmutableInstallationView;
import org.onosproject.trill.app.cluster.ImmutableSwitchStatus;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.cluster.SwitchUpdate;
import org.onosproject.trill.app.compat.FlowResync;
import org.onosproject.trill.app.compat.FlowStoreAccess;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.reconcile.Installer;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The rules of one switch in one session. It finds which rules the switch holds, and then keeps
 * them to the newest leader's plan.
 */
final class SwitchRules {
    private static final Logger LOG = LoggerFactory.getLogger(SwitchRules.class);
    private static final long REVIEW_INTERVAL = 2000;

    /** An operation that is this late may yet overtake the next, so nothing more may be sent. */
    private static final long ANSWER_WITHIN = 20_000;

    private final FlowStoreAccess.Entries entries;
    private final FlowResync resync;
    private final Pipeline pipeline;
    private final SwitchDriver.Connection connection;
    private final TermFence fence;
    private final RuleDrops ruleDrops;
    private final Supplier<Boolean> isNew;
    private final Supplier<Installer> newInstaller;
    private final Queue<FlowRule> requested = new ConcurrentLinkedQueue<>();

    private volatile boolean read;
    private @Nullable Installer installer;
    private ImmutableMap<String, Long> drops = ImmutableMap.of();
    private boolean restarted;
    private long term;
    private long received = -1;
    private long nextReview;

    /**
     * @param isNew says whether this cluster has never written to the switch
     */
    SwitchRules(
            FlowStoreAccess.Entries entries,
            FlowResync resync,
            Pipeline pipeline,
            SwitchDriver.Connection connection,
            TermFence fence,
            RuleDrops ruleDrops,
            BooleanSupplier isNew,
            Supplier<Installer> newInstaller) {
        this.entries = entries;
        this.resync = resync;
        this.pipeline = pipeline;
        this.connection = connection;
        this.fence = fence;
        this.ruleDrops = ruleDrops;
        this.isNew = Suppliers.memoize(isNew::getAsBoolean);
        this.newInstaller = newInstaller;
    }

    boolean areRead() {
        return read;
    }

    SwitchStatus.State state() {
        return installer == null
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

    void describe(ImmutableSwitchStatus.Builder status) {
        status.state(state())
                .restarted(restarted)
                .term(term)
                .received(received)
                .confirmed(confirmed());
        installer()
                .ifPresent(
                        present ->
                                status.installation(
                                                ImmutableInstallationView.copyOf(present.view())
                                                        .withDrops(drops))
                                        .addAllProblems(present.problems()));
    }

    /** Enters the rules of other applications again that were purged with ours. */
    void restore(Collection<FlowEntry> others) {
        others.forEach(entries::enter);
    }

    /** Takes a whole plan, or a change that follows the last one without a gap. */
    void applyUpdate(long leaderTerm, SwitchUpdate update) {
        if (installer == null) {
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

    /** Someone, usually we, has asked ONOS for a rule in our name. Any thread may call this. */
    void requested(FlowRule rule) {
        requested.add(rule);
    }

    void pump() {
        installer().ifPresent(Installer::pump);
    }

    /**
     * Call it several times a second. Gives the local stations that have been found to send frames.
     */
    List<Station> tick(long now) {
        if (!read) {
            readSwitch(now);
        }
        if (installer == null) {
            return List.of();
        }
        checkState(installer.silence() < ANSWER_WITHIN, "the switch has not answered a barrier");
        for (FlowRule rule = requested.poll(); rule != null; rule = requested.poll()) {
            // A master that was deposed in mid-write gets ONOS to pass its operation on to us.
            nextReview = installer.knows(rule) ? nextReview : 0;
        }
        if (!read || now < nextReview) {
            return List.of();
        }
        nextReview = now + REVIEW_INTERVAL;
        List<FlowEntry> ours = entries.ours();
        drops = drops(ours);
        List<Station> active = installer.review(ours);
        installer
                .drops()
                .ifPresent(reader -> ruleDrops.report(entries.device(), reader, ours, now));
        return active;
    }

    private void readSwitch(long now) {
        read = resync.advance(now);
        if (!read && resync.awaitsPoll()) {
            connection.awaitingPoll();
        }
        // A new switch holds no gate of ours, so it need not wait for the poll to get its rules.
        boolean unknown = isNew.get();
        if (installer == null && (read || (unknown && resync.isPurged()))) {
            installer = newInstaller.get();
        }
        if (read) {
            int held = entries.ours().size();
            restarted = !unknown && held == 0;
            LOG.info("{} holds {} of our rules", entries.device(), held);
        }
    }

    private ImmutableMap<String, Long> drops(List<FlowEntry> ours) {
        Map<String, Long> counts = new TreeMap<>();
        for (FlowEntry entry : ours) {
            if (entry.packets() > 0) {
                pipeline.dropsCountedBy(entry)
                        .ifPresent(reason -> counts.merge(reason, entry.packets(), Long::sum));
            }
        }
        return ImmutableMap.copyOf(counts);
    }

    private Optional<Installer> installer() {
        return Optional.ofNullable(installer);
    }
}
