package org.onosproject.trill.app.store;

import com.google.common.primitives.Longs;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * Makes this node's changes, one at a time. A writer that loses a version to another node reserves
 * the next, so that a long edit is not overtaken for ever by short ones. A reservation only asks
 * others to wait: compare-and-set alone decides who makes a version.
 */
final class ConfigWriter {
    private static final long POLL = 5;
    private static final long MIN_RESERVATION = 1000;
    private static final long MAX_RESERVATION = 60_000;

    private final Threads threads;
    private final ChangeLog log;
    private final ConfigReplica replica;
    private final Compaction compaction;
    private final Runnable compactSoon;
    private final Lock turn = new ReentrantLock(true);

    ConfigWriter(
            Threads threads,
            ChangeLog log,
            ConfigReplica replica,
            Compaction compaction,
            Runnable compactSoon) {
        this.threads = threads;
        this.log = log;
        this.replica = replica;
        this.compaction = compaction;
        this.compactSoon = compactSoon;
    }

    /** Blocks until the change is stored, and gives the state with it. */
    DesiredState write(ChangeRequest request, Function<DesiredState, Proposal> propose) {
        turn.lock();
        try {
            return new Write(request, propose).run();
        } finally {
            turn.unlock();
        }
    }

    /** One change, through all its attempts. */
    private final class Write {
        private final String id = UUID.randomUUID().toString();
        private final ChangeRequest request;
        private final Function<DesiredState, Proposal> propose;

        /** For how long to reserve a slot. It is 0 until an attempt has been lost. */
        private long needs;

        Write(ChangeRequest request, Function<DesiredState, Proposal> propose) {
            this.request = request;
            this.propose = propose;
        }

        DesiredState run() {
            while (true) {
                ConfigReplica.Head head = awaitTurn();
                compaction.makeRoomAfter(head.state);
                if (needs > 0 && !holds(head)) {
                    log.fill(head.next, reservation(head, needs));
                    continue;
                }
                long started = threads.now();
                DesiredState stored = attempt(head);
                if (stored != null) {
                    return stored;
                }
                needs =
                        Longs.constrainToRange(
                                3 * (threads.now() - started), MIN_RESERVATION, MAX_RESERVATION);
            }
        }

        /**
         * Waits while another writer has reserved the next slot, but no longer than it has asked
         * for.
         */
        private ConfigReplica.Head awaitTurn() {
            Optional<ChangeEntry> awaited = Optional.empty();
            long since = 0;
            while (true) {
                ConfigReplica.Head head = replica.headOrOlder();
                Optional<ChangeEntry> reservation = head.next.reservation();
                if (!reservation.equals(awaited)) {
                    awaited = reservation;
                    since = threads.now();
                }
                if (reservation.isEmpty()
                        || holds(head)
                        || threads.now() - since >= reservation.get().reservedFor()) {
                    return head;
                }
                // One that has had to wait reserves too, or it could lose again to the next in the
                // other node's queue.
                needs = Math.max(needs, MIN_RESERVATION);
                CompletableFuture<Boolean> paused = new CompletableFuture<>();
                threads.after(POLL, () -> paused.complete(true));
                threads.await(paused);
            }
        }

        private boolean holds(ConfigReplica.Head head) {
            return head.next.reservation().filter(entry -> entry.id().equals(id)).isPresent();
        }

        private ChangeEntry reservation(ConfigReplica.Head head, long millis) {
            return ImmutableChangeEntry.builder()
                    .version(head.next.version)
                    .id(id)
                    .reservedFor(millis)
                    .build();
        }

        /** Gives null if another writer got in between. */
        private @Nullable DesiredState attempt(ConfigReplica.Head head) {
            Proposal proposal;
            ImmutableChangeEntry bare;
            try {
                proposal = propose.apply(head.state);
                bare = proposal.isEmpty() ? null : proposal.entry(id, request, threads.wallTime());
            } catch (RuntimeException e) {
                if (leaveAsItIs(head)) {
                    throw e;
                }
                return null;
            }
            if (bare == null) {
                return leaveAsItIs(head) ? head.state : null;
            }
            ChangeEntry entry = log.withBody(bare, proposal.body);
            DesiredState stored =
                    replica.append(head, proposal.edited, entry, proposal.body).orElse(null);
            if (stored != null && compaction.isDueAfter(entry)) {
                compactSoon.run();
            }
            return stored;
        }

        /**
         * Ends an attempt that stores no change, so no compare-and-set shows whether its head was
         * the latest. Gives false unless it was, at some moment since the write began.
         */
        private boolean leaveAsItIs(ConfigReplica.Head head) {
            if (holds(head)) {
                log.fill(head.next, reservation(head, 0));
                return true;
            }
            return replica.head().state.version() == head.state.version();
        }
    }
}
