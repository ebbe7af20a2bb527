package org.onosproject.trill.app.counters;

import com.google.common.collect.ImmutableMap;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.Port;
import org.onosproject.net.device.PortStatistics;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.Count;
import org.onosproject.trill.api.view.DropReason;

/** What one port has carried, from ONOS's polls of its switch, and what it has dropped. */
final class PortCounts {
    /** Polls that are closer together than this give no rate of their own. */
    private static final long MIN_INTERVAL = 1000;

    /** A rate holds for two of its intervals and this long, unless a later poll replaces it. */
    private static final long RATE_GRACE = 5000;

    private static final ImmutableMap<DropReason, ToLongFunction<PortStatistics>> LOSSES =
            ImmutableMap.of(
                    DropReason.RECEIVE_DROP, PortStatistics::packetsRxDropped,
                    DropReason.TRANSMIT_DROP, PortStatistics::packetsTxDropped,
                    DropReason.RECEIVE_ERROR, PortStatistics::packetsRxErrors,
                    DropReason.TRANSMIT_ERROR, PortStatistics::packetsTxErrors);

    final DropTable drops = new DropTable();
    final VlanSamples samples = new VlanSamples();

    /** In milliseconds since 1970. */
    final long since;

    private final ConnectPoint port;
    private final Direction in = new Direction();
    private final Direction out = new Direction();
    private @Nullable PortStatistics last;
    private @Nullable String name;
    private long megabits;
    private long polledAt;
    private long interval;

    PortCounts(ConnectPoint port, long since) {
        this.port = port;
        this.since = since;
    }

    /** Whether its number has passed to another interface, whose counts are not this one's. */
    boolean isReplacedBy(@Nullable Port described) {
        return name != null && described != null && !name.equals(nameOf(described));
    }

    private static @Nullable String nameOf(Port described) {
        return described.annotations().value(AnnotationKeys.PORT_NAME);
    }

    /**
     * The totals start from the switch's own. Its earlier drops are left out, being of no known
     * time.
     */
    void polled(PortStatistics now, @Nullable Port described, long time, PendingLosses losses) {
        if (described != null) {
            name = nameOf(described);
            megabits = described.portSpeed();
        }
        PortStatistics before = last;
        if (before != null && time - polledAt < MIN_INTERVAL) {
            return;
        }
        interval = before == null ? 0 : time - polledAt;
        in.polled(now.packetsReceived(), now.bytesReceived());
        out.polled(now.packetsSent(), now.bytesSent());
        if (before != null) {
            LOSSES.forEach(
                    (reason, counter) -> {
                        long frames = rise(counter.applyAsLong(before), counter.applyAsLong(now));
                        if (frames > 0) {
                            losses.add(
                                    Endpoint.of(port, VlanSet.NO_VLAN),
                                    reason,
                                    frames,
                                    rate(frames),
                                    interval,
                                    time);
                        }
                    });
        }
        last = now;
        polledAt = time;
    }

    /** A counter that is lower has started again. One that the switch lacks is negative. */
    private static long rise(long before, long now) {
        return before < 0 || now < 0 ? 0 : now < before ? now : now - before;
    }

    private double rate(long rise) {
        return interval == 0 ? 0 : rise * 1000.0 / interval;
    }

    @Nullable Count in(long now) {
        return in.view(now);
    }

    @Nullable Count out(long now) {
        return out.view(now);
    }

    long bytes() {
        return in.total.bytes + out.total.bytes;
    }

    /** In bits a second. */
    Optional<Long> speed() {
        return Optional.of(megabits * 1_000_000).filter(bits -> bits > 0);
    }

    private final class Direction {
        final Total total = new Total();
        boolean counted;
        long frames;
        long bytes;
        long newFrames;
        long newBytes;

        void polled(long framesNow, long bytesNow) {
            counted |= framesNow >= 0;
            newFrames = rise(frames, framesNow);
            newBytes = rise(bytes, bytesNow);
            total.add(newFrames, newBytes);
            frames = framesNow < 0 ? frames : framesNow;
            bytes = bytesNow < 0 ? bytes : bytesNow;
        }

        @Nullable Count view(long now) {
            boolean fresh = now - polledAt <= 2 * interval + RATE_GRACE;
            return counted ? total.view(fresh ? rate(newFrames) : 0, rate(newBytes)) : null;
        }
    }
}
