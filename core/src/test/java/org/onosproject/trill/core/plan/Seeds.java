package org.onosproject.trill.core.plan;

import java.util.Random;
import java.util.function.Consumer;

/** Runs a property on seeded random inputs. A failure names its seed. */
final class Seeds {
    private static final int SEEDS = Integer.getInteger("seeds", 100);

    private Seeds() {}

    static void forEachSeed(Consumer<Random> property) {
        for (int seed = 0; seed < SEEDS; seed++) {
            try {
                property.accept(new Random(seed * 0x9E3779B97F4A7C15L));
            } catch (AssertionError | RuntimeException failure) {
                throw new AssertionError("seed " + seed + ": " + failure, failure);
            }
        }
    }
}
