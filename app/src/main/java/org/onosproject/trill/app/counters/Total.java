package org.onosproject.trill.app.counters;

import org.onosproject.trill.api.view.Count;
import org.onosproject.trill.api.view.ImmutableCount;

/** Frames and bytes that only rise. */
final class Total {
    long frames;
    long bytes;

    void add(long moreFrames, long moreBytes) {
        frames += moreFrames;
        bytes += Math.max(0, moreBytes);
    }

    Count view(double frameRate, double byteRate) {
        double rate = rounded(frameRate);
        return ImmutableCount.of(frames, bytes, rate, rate == 0 ? 0 : rounded(byteRate));
    }

    static double rounded(double figure) {
        return Math.round(Math.max(0, figure) * 100) / 100.0;
    }
}
