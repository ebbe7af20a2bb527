package org.onosproject.trill.app.agent;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.app.compat.MeterReading;
import org.onosproject.trill.app.store.MeterIds;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.dataplane.spi.Limit;

/** Turns the readings of one switch's meters into the drops of its ports, each counted once. */
final class MeterDrops {
    private final DeviceId device;
    private final MeterIds ids;
    private final long since;
    private final Map<Long, MeterReading> last = new HashMap<>();
    private long lastRead;

    /** What an older meter has dropped before its first reading is left to the former master. */
    MeterDrops(DeviceId device, MeterIds ids, long since) {
        this.device = device;
        this.ids = ids;
        this.since = since;
    }

    /** Blocks on the storage if a meter has dropped anything. */
    synchronized List<Drops> read(List<MeterReading> readings, long now) {
        if (now < lastRead) {
            // A later poll has overtaken it. The counts are totals, so nothing is lost.
            return List.of();
        }
        lastRead = now;
        Map<Long, Long> risen = new HashMap<>();
        for (MeterReading reading : readings) {
            long rise = reading.dropped() - counted(reading, now);
            if (rise > 0) {
                risen.put(reading.id(), rise);
            }
        }
        List<Drops> drops = risen.isEmpty() ? List.of() : byPort(risen);
        readings.forEach(reading -> last.put(reading.id(), reading));
        return drops;
    }

    private long counted(MeterReading reading, long now) {
        MeterReading before = last.get(reading.id());
        if (before == null) {
            return reading.age() <= now - since ? 0 : reading.dropped();
        }
        boolean madeAgain = reading.age() < before.age() || reading.dropped() < before.dropped();
        return madeAgain ? 0 : before.dropped();
    }

    private List<Drops> byPort(Map<Long, Long> risen) {
        List<Drops> drops = new ArrayList<>();
        for (Map.Entry<String, Long> meter : ids.read(device).orElse(Map.of()).entrySet()) {
            Long frames = risen.get(meter.getValue());
            if (frames != null) {
                Limit.named(OnosMeterTable.policerName(meter.getKey()))
                        .ifPresent(limit -> drops.add(LimitDrops.of(device, limit, frames)));
            }
        }
        return drops;
    }
}
