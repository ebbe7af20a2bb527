package org.onosproject.trill.core.link.model;

/**
 * Measures the share of its echoes that one end of a trunk loses. A trunk stays in service while
 * any echoes return, so only this measure reveals one that is damaged or badly congested.
 */
final class EchoLoss {
    /** Ten seconds of echoes at the default probe interval. */
    private static final int SAMPLE = 50;

    /** A trunk that TCP saturates loses less. */
    private static final int LOSSY_PERCENT = 40;

    private static final int LOSSY_SAMPLES = 2;

    private static final int SOUND_PERCENT = 20;

    private int requested;
    private int returned;
    private int lossySamples;

    void requested() {
        if (requested == SAMPLE) {
            recordSample(100 * (requested - returned) / requested);
            restartSample();
        }
        requested++;
    }

    void restartSample() {
        requested = 0;
        returned = 0;
    }

    void returned() {
        returned++;
    }

    private void recordSample(int percent) {
        if (percent >= LOSSY_PERCENT) {
            lossySamples = Math.min(lossySamples + 1, LOSSY_SAMPLES);
        } else if (percent < SOUND_PERCENT || !isHigh()) {
            lossySamples = 0;
        }
    }

    boolean isHigh() {
        return lossySamples == LOSSY_SAMPLES;
    }
}
