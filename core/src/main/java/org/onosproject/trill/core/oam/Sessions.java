package org.onosproject.trill.core.oam;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.core.link.liveness.Signer;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.Punt;

/** Sends the frames of all sessions at a bounded rate, and takes the switches' reports of them. */
public final class Sessions {
    private static final int MAX_SESSIONS = 8;

    /** The frames of one tick cause about this many reports. */
    private static final int REPORTS_PER_TICK = 100;

    /** Time is counted in ticks, so that a leader that stands still gives no frame up. */
    private static final int TICKS_UNTIL_LOST = 40;

    /** A round that is answered stays open so long, for duplicates. */
    private static final int QUIET_TICKS = 4;

    private final Context context;
    private final RBridges rbridges;
    private final Signer signer;
    private final Consumer<PacketOut> sender;
    private final Deque<Running> running = new ArrayDeque<>();
    private final List<Postponed> postponed = new ArrayList<>();

    /** A frame stays here until its session ends, so that a late report still counts. */
    private final Map<Long, Transaction> sent = new HashMap<>();

    /** It keeps the reports of an earlier leader's frames apart from ours. */
    private final long startedAt;

    private long lastId;
    private int credit;

    public Sessions(Context context, RBridges rbridges, Signer signer, Consumer<PacketOut> sender) {
        this.context = context;
        this.rbridges = rbridges;
        this.signer = signer;
        this.sender = sender;
        startedAt = context.now();
    }

    /** Keeps a place for a session, and runs its start when it is ready or has waited for 2 s. */
    public void postpone(BooleanSupplier ready, Runnable start) {
        checkRoom();
        postponed.add(new Postponed(ready, start));
    }

    private void checkRoom() {
        if (running.size() + postponed.size() >= MAX_SESSIONS) {
            throw new BusyException(MAX_SESSIONS + " pings and verifications are running already");
        }
    }

    public void start(Session session) {
        checkRoom();
        Running added = new Running(session);
        if (added.advance()) {
            running.add(added);
        }
    }

    /** Takes a frame that has an OAM source. Returns whether it is a report of one of ours. */
    public boolean receive(Punt punt, EthernetFrame frame) {
        byte[] token = OamFrame.token(frame);
        if (token.length != OamFrame.TOKEN_LENGTH || !signer.isSigned(token)) {
            return false;
        }
        ByteBuffer fields = ByteBuffer.wrap(token);
        Transaction transaction = fields.getLong() == startedAt ? sent.get(fields.getLong()) : null;
        if (transaction != null && punt.reason() == Punt.Reason.OAM_HOP) {
            rbridges.port(punt.port()).ifPresent(transaction::arrived);
        } else if (transaction != null && punt.reason() == Punt.Reason.OAM_ANSWER) {
            transaction.answered(punt.port().deviceId(), context.now());
        }
        return true;
    }

    public void tick() {
        for (Postponed each : List.copyOf(postponed)) {
            if (each.ready.getAsBoolean() || ++each.waited > TICKS_UNTIL_LOST) {
                postponed.remove(each);
                each.start.run();
            }
        }
        running.removeIf(each -> each.roundHasEnded() && !each.advance());
        credit = Math.min(credit + REPORTS_PER_TICK, REPORTS_PER_TICK);
        // The sessions take turns, one frame each.
        while (credit > 0 && running.stream().anyMatch(each -> !each.unsent.isEmpty())) {
            Running next = running.remove();
            running.add(next);
            next.sendOne();
        }
    }

    private static final class Postponed {
        final BooleanSupplier ready;
        final Runnable start;
        int waited;

        Postponed(BooleanSupplier ready, Runnable start) {
            this.ready = ready;
            this.start = start;
        }
    }

    private final class Running {
        private final Session session;
        private final Queue<Transaction> unsent = new ArrayDeque<>();
        private final List<Long> ids = new ArrayList<>();
        private List<Transaction> round = List.of();
        private int waited;
        private int quiet;

        Running(Session session) {
            this.session = session;
        }

        /** Starts the next round, or ends the session. Returns whether it goes on. */
        boolean advance() {
            round = session.nextRound();
            unsent.addAll(round);
            waited = 0;
            quiet = 0;
            if (round.isEmpty()) {
                ids.forEach(sent::remove);
                session.finish();
            }
            return !round.isEmpty();
        }

        void sendOne() {
            Transaction next = unsent.poll();
            if (next != null) {
                sent.put(++lastId, next);
                ids.add(lastId);
                credit -= next.cost();
                byte[] token =
                        ByteBuffer.allocate(OamFrame.TOKEN_LENGTH)
                                .putLong(startedAt)
                                .putLong(lastId)
                                .array();
                sender.accept(next.send(signer.sign(token), context.now()));
            }
        }

        boolean roundHasEnded() {
            if (!unsent.isEmpty()) {
                return false;
            }
            if (quiet > 0 || round.stream().allMatch(Transaction::isComplete)) {
                return ++quiet > QUIET_TICKS;
            }
            return ++waited > TICKS_UNTIL_LOST;
        }
    }
}
