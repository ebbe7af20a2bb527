package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;

/** One label's stations. Each is kept once, and its entries are worked out when they are needed. */
final class LabelStations {
    private final Label label;
    private final Map<MacAddress, Endpoint> flushed = new HashMap<>();

    /**
     * The new endpoints of the stations that changed since the last flush. A removed station has
     * none.
     */
    private Map<MacAddress, Optional<Endpoint>> moves = new HashMap<>();

    private LabelMembership membership = LabelMembership.NOWHERE;

    /** The aggregations that have stations. Only those get entries. */
    private Set<String> occupied = Set.of();

    LabelStations(Label label) {
        this.label = label;
    }

    boolean isEmpty() {
        return flushed.isEmpty() && moves.isEmpty();
    }

    /** The label's membership at the last flush. */
    LabelMembership membership() {
        return membership;
    }

    void move(MacAddress mac, Optional<Endpoint> to) {
        moves.put(mac, to);
    }

    Optional<PlanEntry> entry(DeviceId device, MacAddress mac) {
        return Optional.ofNullable(membership.station(device, label, mac, flushed.get(mac)));
    }

    void addEntries(DeviceId device, List<PlanEntry> entries) {
        flushed.forEach(
                (mac, at) -> {
                    Station station = membership.station(device, label, mac, at);
                    if (station != null) {
                        entries.add(station);
                    }
                });
    }

    /**
     * Updates each switch's entries for the stations that moved, and for the label's new
     * membership.
     */
    void flush(LabelMembership next, Switches switches) {
        List<SwitchPlan> all = new ArrayList<>();
        List<SwitchPlan> replaced = new ArrayList<>();
        for (DeviceId device : Sets.union(membership.devices(), next.devices())) {
            all.add(switches.of(device));
            if (!membership.agreesOn(next, device)) {
                replaced.add(switches.of(device));
            }
        }
        if (!replaced.isEmpty() || !membership.hasSameEgresses(next)) {
            flushed.forEach(
                    (mac, at) -> {
                        if (!moves.containsKey(mac)) {
                            tell(membership.agreesOn(next, at) ? replaced : all, mac, at, at, next);
                        }
                    });
        }
        moves.forEach(
                (mac, to) -> {
                    Endpoint from =
                            to.isPresent() ? flushed.put(mac, to.get()) : flushed.remove(mac);
                    tell(all, mac, from, to.orElse(null), next);
                });
        moves = new HashMap<>();
        if (!occupied.isEmpty() || !next.lags().isEmpty()) {
            updateAggregations(all, next);
        }
        membership = next;
    }

    private void updateAggregations(List<SwitchPlan> plans, LabelMembership next) {
        Set<String> now =
                flushed.values().stream()
                        .distinct()
                        .flatMap(at -> next.lags().lagOf(at).stream())
                        .collect(toImmutableSet());
        for (String lag :
                next.equals(membership)
                        ? Sets.symmetricDifference(occupied, now)
                        : Sets.union(occupied, now)) {
            PlanKey key = PlanKey.aggregation(label, LabelLags.id(lag));
            for (SwitchPlan plan : plans) {
                next.aggregation(plan.device(), label, lag)
                        .filter(entry -> now.contains(lag))
                        .ifPresentOrElse(plan::put, () -> plan.remove(key));
            }
        }
        occupied = now;
    }

    private void tell(
            List<SwitchPlan> plans,
            MacAddress mac,
            @Nullable Endpoint from,
            @Nullable Endpoint to,
            LabelMembership next) {
        for (SwitchPlan plan : plans) {
            if (plan.takesDifferences()) {
                plan.replaceStation(
                        membership.station(plan.device(), label, mac, from),
                        next.station(plan.device(), label, mac, to));
            }
        }
    }
}
