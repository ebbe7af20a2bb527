package org.onosproject.trill.app.leader;

import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.common.primitives.Longs;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.view.EventObjects;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.app.cluster.CallHandlers;
import org.onosproject.trill.app.cluster.Channels;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.cluster.LeaderElection;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.HintLog;
import org.onosproject.trill.app.store.RecordLog;
import org.onosproject.trill.app.store.Stores;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a {@link LeaderInstance} while this node has won the election, and starts another when one
 * ends.
 */
public final class LeaderCandidate implements AutoCloseable {

    private static final Logger LOG = LoggerFactory.getLogger(LeaderCandidate.class);
    private static final long RETRY = 500;

    /** Terms that keep failing within this time start ever further apart, up to this time. */
    private static final long MAX_BACKOFF = 8000;

    private final NodeId node;
    private final Threads threads;
    private final Stores stores;
    private final LeaderElection election;
    private final EventLog events;
    private final LeaderFactory factory;
    private final TaskQueue queue;
    private final Runnable checkSoon;

    /** The logs of a term that could not start. The next try takes them up, and adds no entry. */
    private @Nullable RecordLog records;

    private @Nullable HintLog hints;
    private long startedAt;
    private long notBefore;
    private long backoff;

    private volatile @Nullable LeaderInstance instance;
    private volatile String notLeadingReason = "it is starting";
    private volatile boolean closed;

    public LeaderCandidate(
            NodeId node,
            Threads threads,
            Stores stores,
            LeaderElection election,
            EventLog events,
            LeaderFactory factory) {
        this.node = node;
        this.threads = threads;
        this.stores = stores;
        this.election = election;
        this.events = events;
        this.factory = factory;
        queue = threads.queue(Threads.Pool.IO);
        checkSoon = queue.coalescing(this::check);
    }

    public void start(Channels channels) {
        channels.statuses.listen(status -> loop().ifPresent(loop -> loop.switchStatus(status)));
        channels.punts.listenAndAcknowledge(
                batch -> loop().ifPresent(loop -> loop.received(batch)));
        election.onChange(checkSoon);
    }

    private Optional<LeaderEventLoop> loop() {
        return Optional.ofNullable(instance).map(LeaderInstance::loop);
    }

    /** The stored configuration, or its copy in ONOS's network configuration, has changed. */
    public void configChanged() {
        Optional.ofNullable(instance).ifPresent(LeaderInstance::configChanged);
    }

    public void keysChanged() {
        Optional.ofNullable(instance).ifPresent(LeaderInstance::keysChanged);
    }

    public void switchRemoved(DeviceId device) {
        loop().ifPresent(loop -> loop.switchRemoved(device));
    }

    public void switchDisconnected(DeviceId device) {
        loop().ifPresent(loop -> loop.switchDisconnected(device));
    }

    /** For one call. It fails unless this node leads. */
    public CompletableFuture<CallHandlers> handlers() {
        LeaderInstance present = instance;
        return present == null
                ? failedFuture(
                        new UnavailableException(node + " does not lead: " + notLeadingReason))
                : present.handlers();
    }

    private synchronized void check() {
        LeaderInstance present = instance;
        if (present != null && (!election.seemsWon() || present.loop().ended().isDone())) {
            instance = null;
            present.close();
            stopped(present.loop().ended().join(), 0);
        }
        if (instance == null && !closed && election.seemsWon() && threads.now() >= notBefore) {
            try {
                startedAt = threads.now();
                lead();
            } catch (Throwable e) {
                stopped(e, RETRY);
            }
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The trigger cannot fail.
    private void lead() {
        if (!election.isWon()) {
            return;
        }
        if (records == null || records.hasFailed() || records.term() != stores.currentTerm()) {
            hints = null;
            records = stores.claim();
        }
        if (hints == null) {
            hints = stores.claimHints();
        }
        LeaderInstance next = factory.create(records, hints);
        events.publish(
                EventView.Kind.LEADER,
                "elected",
                EventObjects.Type.NODE.named(node),
                "leads from term " + records.term());
        records = null;
        hints = null;
        instance = next;
        next.loop().ended().thenRun(checkSoon);
        next.start();
        LOG.info("Leading");
    }

    private void stopped(Throwable reason, long leastPause) {
        notLeadingReason = String.valueOf(reason.getMessage());
        boolean brief = threads.now() - startedAt < MAX_BACKOFF;
        boolean fault = !(reason instanceof UnavailableException);
        long pause = Math.max(leastPause, brief ? backoff : 0);
        backoff = fault ? Longs.constrainToRange(2 * pause, RETRY, MAX_BACKOFF) : brief ? RETRY : 0;
        notBefore = threads.now() + pause;
        queue.after(pause, this::check);
        if (fault) {
            LOG.error("The term has failed. The switches keep their rules", reason);
            events.publish(
                    EventView.Kind.LEADER,
                    "restarted",
                    EventObjects.Type.NODE.named(node),
                    "starts again after an error: " + reason);
        } else {
            LOG.info("Not leading: {}", notLeadingReason);
        }
    }

    @Override
    public void close() {
        closed = true;
        queue.close();
        synchronized (this) {
            Optional.ofNullable(instance).ifPresent(LeaderInstance::handOver);
        }
    }
}
