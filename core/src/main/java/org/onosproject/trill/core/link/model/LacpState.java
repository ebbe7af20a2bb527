package org.onosproject.trill.core.link.model;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.core.packet.LacpInfo;
import org.onosproject.trill.core.packet.Lacpdu;

/** What one port knows of its LACP partner, and what it has told it. */
public final class LacpState {
    private static final int FIRST_TRIES = 3;

    private final LongSupplier clock;
    private final TokenBucket received = new TokenBucket(10, 20);
    private final TokenBucket sent = new TokenBucket(5, 5);
    private @Nullable Lacpdu heard;
    private @Nullable Lacpdu said;
    private long heardAt;
    private long saidAt;
    private int unanswered;
    private long usedAt;
    private boolean inSync;
    private boolean lostPartner;
    private long syncChangedAt = Long.MIN_VALUE / 2;
    private long acknowledgedAt = Long.MIN_VALUE / 2;

    /** The clock is the switch's protocol time. */
    LacpState(LongSupplier clock) {
        this.clock = clock;
    }

    /** The partner's last LACPDU, unless that has expired. */
    public Optional<Lacpdu> heard() {
        return Optional.ofNullable(heard);
    }

    public Optional<LacpInfo> partner() {
        return heard().map(Lacpdu::actor);
    }

    /** Bounds the work that a station's LACPDUs can cause. */
    public boolean admit(long now) {
        return received.take(now);
    }

    /** Records an LACPDU. Returns true if it differs from the last. */
    public boolean hear(Lacpdu pdu) {
        boolean news = !pdu.equals(heard);
        boolean wasAcknowledged = isAcknowledged();
        heardAt = clock.getAsLong();
        if (heard == null || isUsed()) {
            usedAt = heardAt;
        }
        heard = pdu;
        if (!wasAcknowledged && isAcknowledged()) {
            acknowledgedAt = heardAt;
        }
        return news;
    }

    public long silentFor() {
        return clock.getAsLong() - heardAt;
    }

    /** Starts to look for a partner, on a port that may now lead anywhere. */
    void reset() {
        losePartner();
        lostPartner = false;
    }

    public void losePartner() {
        heard = null;
        said = null;
        unanswered = 0;
        inSync = false;
        lostPartner = true;
    }

    /** Whether a partner has fallen silent since the carrier came up. */
    public boolean hasLostPartner() {
        return lostPartner;
    }

    /** Whether we tell the partner that it may use the port. */
    public boolean isInSync() {
        return inSync;
    }

    public void setInSync(boolean ready) {
        if (ready != inSync) {
            inSync = ready;
            syncChangedAt = clock.getAsLong();
            usedAt = syncChangedAt;
        }
    }

    /** Whether the partner has repeated what we last told it about using the port. */
    public boolean isAcknowledged() {
        return heard != null && heard.partner().has(LacpInfo.IN_SYNC) == inSync;
    }

    /**
     * Whether the partner has known our last word for a grace time, or has ignored it for a
     * timeout.
     */
    public boolean hasTakenEffect(long grace, long timeout) {
        long time = clock.getAsLong();
        return time - syncChangedAt >= timeout
                || (isAcknowledged() && time - acknowledgedAt >= grace);
    }

    /** Whether the partner has chosen the port for its bond. */
    public boolean isSelected() {
        return heard != null && heard.actor().has(LacpInfo.IN_SYNC);
    }

    /** Whether both ends have agreed to use the port, and the partner takes its frames. */
    public boolean isUsed() {
        return inSync
                && isAcknowledged()
                && requireNonNull(heard).actor().has(LacpInfo.IN_SYNC | LacpInfo.COLLECTING);
    }

    /** For how long the port has had a partner that does not use it. */
    public long unusedFor() {
        return heard == null || isUsed() ? 0 : clock.getAsLong() - usedAt;
    }

    /** Whether the port has no partner, and has sent its first few LACPDUs without an answer. */
    public boolean hasAskedInVain() {
        return heard == null && unanswered >= FIRST_TRIES;
    }

    /** Makes the next LACPDU due at once. */
    public void repeat() {
        said = null;
    }

    /** Returns true, and notes the LACPDU as sent, if it is new or the interval has passed. */
    public boolean say(Lacpdu pdu, long now, long interval) {
        if ((pdu.equals(said) && now - saidAt < interval) || !sent.take(now)) {
            return false;
        }
        said = pdu;
        saidAt = now;
        unanswered = heard == null ? Math.min(unanswered + 1, FIRST_TRIES) : 0;
        return true;
    }
}
