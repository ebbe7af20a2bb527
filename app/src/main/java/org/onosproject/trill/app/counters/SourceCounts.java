package org.onosproject.trill.app.counters;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.app.cluster.CounterReport;
import org.onosproject.trill.core.plan.Reading;

/** The last readings of one switch's rules, meters or slow path, and how far each has risen. */
final class SourceCounts {
    /** A mastership's number may start again, so a lower one is believed after this silence. */
    private static final long DEPOSED_FOR = 40_000;

    /** A rate holds for two of its intervals and this long, unless a later poll replaces it. */
    private static final long RATE_GRACE = 10_000;

    /** Hears how far a counter has risen. */
    interface Listener {
        void risen(Reading reading, long frames, long bytes);
    }

    private final long since;
    private final Map<Long, Reading> known = new HashMap<>();

    /** For each label, its counters that are rising, by key. */
    private final Map<Label, Map<Long, Moving>> moving = new HashMap<>();

    private boolean started;
    private long mastership;
    private long reportedAt;

    /** What was counted before that time is left out, or old drops would pass for new ones. */
    SourceCounts(long since) {
        this.since = since;
    }

    /** Whether a report can be compared with those so far. */
    boolean follows(CounterReport report, long now) {
        return started
                ? report.mastership() >= mastership || now - reportedAt > DEPOSED_FOR
                : report.complete();
    }

    boolean hasStarted() {
        return started;
    }

    void take(CounterReport report, long now, Listener listener) {
        Set<Long> listed = new HashSet<>();
        if (report.complete()) {
            expireRates(report, now);
        }
        for (Reading reading : report.readings()) {
            Reading before =
                    reading.last()
                            ? known.remove(reading.key())
                            : known.put(reading.key(), reading);
            listed.add(reading.key());
            noteRate(before, reading, now);
            if (before != null && !hasRestarted(report.source(), before, reading)) {
                // A counter that passes to another tenant has frames of both.
                if (reading.frames() > before.frames()
                        && Objects.equals(before.tally().label(), reading.tally().label())) {
                    listener.risen(
                            reading,
                            reading.frames() - before.frames(),
                            reading.bytes() - before.bytes());
                }
            } else if (reading.frames() > 0 && (started || reading.age() <= now - since)) {
                listener.risen(reading, reading.frames(), reading.bytes());
            }
        }
        if (report.complete()) {
            known.keySet().retainAll(listed);
        }
        started = true;
        mastership = report.mastership();
        reportedAt = now;
    }

    /** A rule's age says nothing here, since a new rule inherits the counter of the one before. */
    private static boolean hasRestarted(CounterReport.Source source, Reading before, Reading now) {
        return now.frames() < before.frames()
                || (source == CounterReport.Source.METERS && now.age() < before.age());
    }

    private void expireRates(CounterReport report, long now) {
        if (report.source() == CounterReport.Source.SLOW_PATH) {
            moving.clear();
        }
        moving.values().forEach(counters -> counters.values().removeIf(each -> each.until < now));
        moving.values().removeIf(Map::isEmpty);
    }

    private void noteRate(@Nullable Reading before, Reading reading, long now) {
        Label label = reading.tally().label();
        if (label == null) {
            return;
        }
        if (reading.frameRate() == 0) {
            Optional.ofNullable(moving.get(label))
                    .ifPresent(counters -> counters.remove(reading.key()));
        } else if (before == null || before.frames() != reading.frames()) {
            moving.computeIfAbsent(label, absent -> new HashMap<>())
                    .put(
                            reading.key(),
                            new Moving(reading, now + 2 * reading.interval() + RATE_GRACE));
        }
    }

    /** The readings from which a label's present rates follow. */
    Stream<Reading> moving(Label label, long now) {
        return moving.getOrDefault(label, Map.of()).values().stream()
                .filter(each -> each.until >= now)
                .map(each -> each.reading);
    }

    Set<Label> movingLabels() {
        return moving.keySet();
    }

    private static final class Moving {
        final Reading reading;
        final long until;

        Moving(Reading reading, long until) {
            this.reading = reading;
            this.until = until;
        }
    }
}
