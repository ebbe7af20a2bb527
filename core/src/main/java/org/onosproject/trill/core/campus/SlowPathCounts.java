package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.plan.ImmutableReading;
import org.onosproject.trill.core.plan.Reading;
import org.onosproject.trill.core.plan.Tally;

/**
 * Counts the frames that the controller sends to endpoints or drops, which no switch's rule sees.
 */
final class SlowPathCounts {
    private static final int HEADER = 14;
    private static final int TAG = 4;

    /** Past this many kinds, drops are counted for their port alone. A station chooses its tags. */
    private static final int MAX_KINDS = 1024;

    private final Map<DeviceId, Map<Tally, Sum>> counts = new HashMap<>();

    void sent(Port port, int vlan, EthernetFrame frame) {
        Sum sum = sum(port.id().deviceId(), Tally.out(port.config().label(vlan), 1));
        sum.frames++;
        sum.bytes += HEADER + (long) TAG * frame.tags().size() + frame.payload().length;
    }

    void dropped(ConnectPoint port, int vlan, DropReason reason, long frames) {
        Tally tally = Tally.dropped(port.port(), vlan, reason);
        Map<Tally, Sum> known = counts.getOrDefault(port.deviceId(), Map.of());
        boolean room = known.size() < MAX_KINDS || known.containsKey(tally);
        sum(port.deviceId(), room ? tally : Tally.dropped(port.port(), VlanSet.NO_VLAN, reason))
                        .frames +=
                frames;
    }

    void dropped(Drops drops) {
        dropped(drops.port(), drops.vlan(), drops.traffic().reason(), drops.frames());
    }

    private Sum sum(DeviceId device, Tally tally) {
        return counts.computeIfAbsent(device, absent -> new HashMap<>())
                .computeIfAbsent(tally, absent -> new Sum());
    }

    /** Each is the last reading of a counter that has run for the interval, in milliseconds. */
    Map<DeviceId, List<Reading>> take(long interval) {
        Map<DeviceId, List<Reading>> taken = new HashMap<>();
        counts.forEach(
                (device, sums) ->
                        taken.put(
                                device,
                                sums.entrySet().stream()
                                        .map(
                                                each ->
                                                        each.getValue()
                                                                .reading(each.getKey(), interval))
                                        .collect(toImmutableList())));
        counts.clear();
        return taken;
    }

    private static final class Sum {
        long frames;
        long bytes;

        Reading reading(Tally tally, long interval) {
            return ImmutableReading.builder()
                    .key(0)
                    .tally(tally)
                    .frames(frames)
                    .bytes(bytes)
                    .interval(interval)
                    .frameRate(frames * 1000.0 / interval)
                    .byteRate(bytes * 1000.0 / interval)
                    .age(0)
                    .last(true)
                    .build();
        }
    }
}
