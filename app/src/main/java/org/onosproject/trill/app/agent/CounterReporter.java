package org.onosproject.trill.app.agent;

import com.google.common.collect.EvictingQueue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.app.cluster.CounterReport;
import org.onosproject.trill.app.cluster.ImmutableCounterReport;
import org.onosproject.trill.app.compat.MeterReading;
import org.onosproject.trill.app.store.MeterIds;
import org.onosproject.trill.core.plan.ImmutableReading;
import org.onosproject.trill.core.plan.Reading;
import org.onosproject.trill.dataplane.reconcile.CounterReader;
import org.onosproject.trill.dataplane.spi.Limit;

/** Tells every node what one switch's rules and meters have counted, during one session. */
final class CounterReporter {
    /** All rules are repeated this often, for a node that has missed a report or started later. */
    private static final long REPEAT_INTERVAL = 30_000;

    /**
     * Of one port, between two reports. Its meter passes fewer unless the reports are far apart.
     */
    private static final int MAX_SAMPLES = 32;

    private final DeviceId device;
    private final long mastership;
    private final MeterIds meterIds;
    private final Consumer<CounterReport> everyNode;
    private final Map<ConnectPoint, Queue<Endpoint>> samples = new HashMap<>();
    private final Object meterLock = new Object();
    private Map<Long, String> meterNames = Map.of();
    private Map<Long, Long> meterDrops = Map.of();
    private long metersReadAt;
    private long nextRepeat;

    CounterReporter(
            DeviceId device,
            long mastership,
            MeterIds meterIds,
            Consumer<CounterReport> everyNode) {
        this.device = device;
        this.mastership = mastership;
        this.meterIds = meterIds;
        this.everyNode = everyNode;
    }

    /** Any thread may call this, and it does not block. */
    synchronized void sampled(Endpoint at) {
        samples.computeIfAbsent(at.port(), port -> EvictingQueue.create(MAX_SAMPLES)).add(at);
    }

    private synchronized List<Endpoint> takeSamples() {
        List<Endpoint> taken = ImmutableList.copyOf(Iterables.concat(samples.values()));
        samples.clear();
        return taken;
    }

    /** A new leader may have started lately, and counts only from its first complete report. */
    void repeatSoon() {
        nextRepeat = 0;
    }

    void rulesRead(CounterReader reader, long now) {
        boolean complete = now >= nextRepeat;
        nextRepeat = complete ? now + REPEAT_INTERVAL : nextRepeat;
        List<Reading> readings = reader.read(complete);
        List<Endpoint> sampled = takeSamples();
        if (complete || !readings.isEmpty() || !sampled.isEmpty()) {
            everyNode.accept(
                    report(CounterReport.Source.RULES, complete)
                            .readings(readings)
                            .samples(sampled)
                            .build());
        }
    }

    /** Any thread may call this. It blocks on the storage if a meter has dropped more frames. */
    void metersRead(List<MeterReading> meters, long now) {
        synchronized (meterLock) {
            if (now < metersReadAt) {
                // A later poll has overtaken it. The counts are totals, so nothing is lost.
                return;
            }
            Map<Long, Long> drops = new HashMap<>();
            meters.stream()
                    .filter(meter -> meter.dropped() > 0)
                    .forEach(meter -> drops.put(meter.id(), meter.dropped()));
            if (!drops.equals(meterDrops)) {
                meterNames = readMeterNames();
            }
            ImmutableCounterReport.Builder report = report(CounterReport.Source.METERS, true);
            meters.forEach(meter -> reading(meter, now).ifPresent(report::addReadings));
            meterDrops = drops;
            metersReadAt = now;
            everyNode.accept(report.build());
        }
    }

    private Map<Long, String> readMeterNames() {
        Map<Long, String> names = new HashMap<>();
        meterIds.read(device)
                .orElse(Map.of())
                .forEach((key, id) -> names.put(id, OnosMeterTable.policerName(key)));
        return names;
    }

    private Optional<Reading> reading(MeterReading meter, long now) {
        String name = meterNames.get(meter.id());
        if (name == null || meter.dropped() <= 0) {
            return Optional.empty();
        }
        long interval = metersReadAt == 0 ? 0 : now - metersReadAt;
        long rise = Math.max(0, meter.dropped() - meterDrops.getOrDefault(meter.id(), 0L));
        return Limit.named(name)
                .map(
                        limit ->
                                ImmutableReading.builder()
                                        .key(meter.id() << Integer.SIZE ^ name.hashCode())
                                        .tally(limit.tally())
                                        .frames(meter.dropped())
                                        .interval(interval)
                                        .frameRate(interval == 0 ? 0 : rise * 1000.0 / interval)
                                        .age(meter.age())
                                        .build());
    }

    private ImmutableCounterReport.Builder report(CounterReport.Source source, boolean complete) {
        return ImmutableCounterReport.builder()
                .device(device)
                .source(source)
                .mastership(mastership)
                .complete(complete);
    }
}
