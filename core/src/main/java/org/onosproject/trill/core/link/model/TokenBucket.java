package org.onosproject.trill.core.link.model;

/** A rate limit. The caller supplies the time. */
public final class TokenBucket {
    private final double perMilli;
    private final int burst;
    private double tokens;
    private long filledAt;

    public TokenBucket(int perSecond, int burst) {
        this.perMilli = perSecond / 1000.0;
        this.burst = burst;
        this.tokens = burst;
    }

    /** Takes more tokens for work already admitted. The debt delays what comes next. */
    public void charge(int extra) {
        tokens -= extra;
    }

    /** Takes one token, if there is one. */
    public boolean take(long now) {
        tokens = Math.min(burst, tokens + (now - filledAt) * perMilli);
        filledAt = now;
        if (tokens < 1) {
            return false;
        }
        tokens--;
        return true;
    }
}
