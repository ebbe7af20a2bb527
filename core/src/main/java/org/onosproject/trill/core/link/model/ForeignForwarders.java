package org.onosproject.trill.core.link.model;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.onlab.packet.MacAddress;

/**
 * The foreign forwarders that one port has heard. Each is kept while it sends Hellos, or its switch
 * answers echoes.
 */
public final class ForeignForwarders {
    private static final class Watch {
        final ForeignForwarder forwarder;

        /** When half its Holding Time has passed without a Hello. */
        final long overdueAt;

        final long expiresAt;
        long echoesUntil = Long.MIN_VALUE;

        Watch(ForeignForwarder forwarder, long time, long holdingTime) {
            this.forwarder = forwarder;
            overdueAt = time + holdingTime / 2;
            expiresAt = time + holdingTime;
        }
    }

    private final LongSupplier clock;
    private final Map<MacAddress, Watch> watched = new LinkedHashMap<>();

    ForeignForwarders(LongSupplier clock) {
        this.clock = clock;
    }

    /** Takes the list of a Hello on the Designated VLAN. Returns true if its sender was unheard. */
    public boolean heard(ForeignForwarder forwarder, long holdingTime) {
        Watch before = watched.remove(forwarder.mac());
        if (!forwarder.vlans().isEmpty() && watched.size() < NeighborTable.LIMIT) {
            watched.put(forwarder.mac(), new Watch(forwarder, clock.getAsLong(), holdingTime));
        }
        return before != null && isUnheard(before);
    }

    /** Takes over a forwarder that was unheard under an earlier leader. */
    public void resume(ForeignForwarder forwarder, long holdingTime) {
        watched.put(forwarder.mac(), new Watch(forwarder, clock.getAsLong(), 0));
        echoed(forwarder.mac(), holdingTime);
    }

    /** Whether a Hello is overdue, so that the port should ask for echoes. */
    public boolean isAnyOverdue() {
        return !watched.isEmpty()
                && watched.values().stream().anyMatch(each -> each.overdueAt <= clock.getAsLong());
    }

    /** Notes the answer to an echo request. Returns true if it came from an overdue forwarder. */
    public boolean echoed(MacAddress source, long holdingTime) {
        Watch watch = watched.get(source);
        if (watch == null || watch.overdueAt > clock.getAsLong()) {
            return false;
        }
        watch.echoesUntil = clock.getAsLong() + holdingTime;
        return true;
    }

    /** Those whose Hellos are overdue, although their switches still forward. */
    public List<ForeignForwarder> unheard() {
        return select(ForeignForwarders::isUnheard);
    }

    /** Those of them whose Holding Time has run out. */
    public List<ForeignForwarder> expired() {
        return select(each -> isUnheard(each) && each.expiresAt <= clock.getAsLong());
    }

    private List<ForeignForwarder> select(Predicate<Watch> wanted) {
        return watched.isEmpty()
                ? List.of()
                : watched.values().stream()
                        .filter(wanted)
                        .map(each -> each.forwarder)
                        .collect(toImmutableList());
    }

    private static boolean isUnheard(Watch watch) {
        return watch.echoesUntil != Long.MIN_VALUE;
    }

    public void expire() {
        watched.values()
                .removeIf(each -> Math.max(each.expiresAt, each.echoesUntil) <= clock.getAsLong());
    }

    void clear() {
        watched.clear();
    }
}
