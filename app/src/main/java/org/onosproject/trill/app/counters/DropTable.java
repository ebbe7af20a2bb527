package org.onosproject.trill.app.counters;

import static java.util.Comparator.comparingLong;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.api.view.DropView;
import org.onosproject.trill.api.view.ImmutableDropView;
import org.onosproject.trill.core.campus.NamedPort;

/**
 * The drops of one port, or of one tenant there, by reason and VLAN. A station chooses its VLANs,
 * so only a few of them have rows. The others share one, and each reason's total stays exact.
 */
final class DropTable {
    static final int MAX_VLANS = 16;

    /** A VLAN that has dropped nothing for this long gives its row up to a new one. */
    private static final long IDLE = 60_000;

    private final Map<DropReason, Map<Integer, Row>> rows = new EnumMap<>(DropReason.class);
    private final Map<DropReason, Row> others = new EnumMap<>(DropReason.class);
    private long lastFault;

    void add(DropReason reason, int vlan, @Nullable String cause, Loss loss) {
        Row row = row(reason, vlan, loss.foundAt);
        row.frames += loss.frames;
        row.rate = row.lastAt == loss.foundAt ? row.rate + loss.rate : loss.rate;
        row.lastAt = loss.foundAt;
        row.rateUntil = loss.rateUntil;
        row.cause = cause;
        lastFault = reason.isExpected() ? lastFault : Math.max(lastFault, loss.foundAt);
    }

    private Row row(DropReason reason, int vlan, long now) {
        Map<Integer, Row> byVlan = rows.computeIfAbsent(reason, absent -> new TreeMap<>());
        if (byVlan.size() >= MAX_VLANS && !byVlan.containsKey(vlan)) {
            Row shared = others.computeIfAbsent(reason, absent -> new Row());
            Map.Entry<Integer, Row> oldest =
                    Collections.min(
                            byVlan.entrySet(), comparingLong(each -> each.getValue().lastAt));
            if (now - oldest.getValue().lastAt < IDLE) {
                return shared;
            }
            shared.frames += oldest.getValue().frames;
            shared.lastAt = Math.max(shared.lastAt, oldest.getValue().lastAt);
            byVlan.remove(oldest.getKey());
        }
        return byVlan.computeIfAbsent(vlan, absent -> new Row());
    }

    boolean isEmpty() {
        return rows.isEmpty();
    }

    /** When frames were last dropped that a sound campus does not drop, or 0. */
    long lastFault() {
        return lastFault;
    }

    List<DropView> views(NamedPort port, long now) {
        List<DropView> views = new ArrayList<>();
        rows.forEach(
                (reason, byVlan) -> {
                    byVlan.forEach(
                            (vlan, row) ->
                                    views.add(
                                            row.view(reason, port, now)
                                                    .vlan(vlan == VlanSet.NO_VLAN ? null : vlan)
                                                    .message(
                                                            DropMessages.of(
                                                                    reason, port, vlan, row.cause))
                                                    .build()));
                    Row shared = others.get(reason);
                    if (shared != null) {
                        views.add(
                                shared.view(reason, port, now)
                                        .message(DropMessages.ofOtherVlans(reason, port))
                                        .build());
                    }
                });
        return views;
    }

    private static final class Row {
        long frames;
        double rate;
        long lastAt;
        long rateUntil;
        @Nullable String cause;

        ImmutableDropView.Builder view(DropReason reason, NamedPort port, long now) {
            return ImmutableDropView.builder()
                    .reason(reason.code())
                    .expected(reason.isExpected())
                    .port(port.port())
                    .portName(port.name())
                    .frames(frames)
                    .frameRate(now > rateUntil ? 0 : Total.rounded(rate))
                    .secondsAgo(Total.rounded((now - lastAt) / 1000.0));
        }
    }
}
