package org.onosproject.trill.dataplane.reconcile;

/** The counter of a rule that has matched frames, as of ONOS's last poll. */
final class RuleCounter {
    long frames;
    long bytes;

    /** The milliseconds between the last two polls, and the rates in them. */
    long interval;

    double frameRate;
    double byteRate;

    /** It has not been reported as it is now. */
    boolean changed;

    void advance(long newFrames, long newBytes, long millis) {
        boolean restarted = newFrames < frames;
        changed |= newFrames != frames || frameRate > 0;
        interval = millis;
        frameRate = rate(restarted ? newFrames : newFrames - frames);
        byteRate = rate(restarted ? newBytes : newBytes - bytes);
        frames = newFrames;
        bytes = newBytes;
    }

    private double rate(long rise) {
        return interval > 0 ? Math.max(0, rise) * 1000.0 / interval : 0;
    }
}
