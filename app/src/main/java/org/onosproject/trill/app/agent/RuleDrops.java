package org.onosproject.trill.app.agent;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.trill.app.cluster.DropTotals;
import org.onosproject.trill.app.cluster.ImmutableDropTotals;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.dataplane.reconcile.DropReader;
import org.onosproject.trill.dataplane.spi.Limit;

/**
 * Reports to the leader the frames that rules have dropped. It tells every node how far it has
 * come, so that a switch's next master neither repeats a frame nor leaves one out.
 */
public final class RuleDrops {
    /** The totals are repeated this often, for a node that has missed them or started later. */
    private static final long REPEAT_INTERVAL = 10_000;

    private final Consumer<List<Drops>> leader;
    private final Consumer<DropTotals> everyNode;
    private final Map<DeviceId, Map<Long, Long>> totals = new ConcurrentHashMap<>();
    private final Map<DeviceId, Long> nextRepeat = new ConcurrentHashMap<>();

    RuleDrops(Consumer<List<Drops>> leader, Consumer<DropTotals> everyNode) {
        this.leader = leader;
        this.everyNode = everyNode;
    }

    /** Takes the totals of any node, also of this one. */
    void receive(DropTotals received) {
        totals.put(received.device(), received.frames());
    }

    Optional<Map<Long, Long>> reported(DeviceId device) {
        return Optional.ofNullable(totals.get(device));
    }

    void report(DeviceId device, DropReader reader, List<FlowEntry> entries, long now) {
        Map<Limit, Long> dropped = reader.read(entries);
        if (!reader.totals().equals(totals.get(device))
                || now >= nextRepeat.getOrDefault(device, now)) {
            nextRepeat.put(device, now + REPEAT_INTERVAL);
            everyNode.accept(ImmutableDropTotals.of(device, reader.totals()));
        }
        if (!dropped.isEmpty()) {
            leader.accept(
                    dropped.entrySet().stream()
                            .map(each -> LimitDrops.of(device, each.getKey(), each.getValue()))
                            .collect(toImmutableList()));
        }
    }
}
