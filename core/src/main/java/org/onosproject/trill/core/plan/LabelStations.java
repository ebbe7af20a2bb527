package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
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
import org.onosproject.trill.api.Nickname;

/** One label's stations. Each is kept once, and its entries are worked out when they are needed. */
public final class LabelStations {
    /** An entry that floods leads to no RBridge, but must name one. */
    private static final Nickname ANY_RBRIDGE = Nickname.of(1);

    private final Label label;
    private final Map<MacAddress, Placement> flushed = new HashMap<>();

    /**
     * The new placements of the stations that changed since the last flush. A removed station has
     * none.
     */
    private Map<MacAddress, Optional<Placement>> moves = new HashMap<>();

    /** The switches that flood an address by an entry, unless they have its station's. */
    private final Map<MacAddress, Set<DeviceId>> flooding = new HashMap<>();

    private Map<MacAddress, Set<DeviceId>> changedFlooding = new HashMap<>();
    private boolean onDemand;
    private boolean flushedOnDemand;

    private LabelMembership membership = LabelMembership.NOWHERE;

    /** The aggregations that have stations. Only those get entries. */
    private Set<String> occupied = Set.of();

    LabelStations(Label label) {
        this.label = label;
    }

    boolean isEmpty() {
        return flushed.isEmpty()
                && moves.isEmpty()
                && flooding.isEmpty()
                && changedFlooding.isEmpty();
    }

    /** The label's membership at the last flush. */
    LabelMembership membership() {
        return membership;
    }

    void move(MacAddress mac, Optional<Endpoint> to) {
        moves.put(mac, to.map(Placement::everywhere));
    }

    /** Like {@link Planner#putStation}, but of the other switches only the senders get an entry. */
    public void place(MacAddress mac, Endpoint at, ImmutableSet<DeviceId> senders) {
        moves.put(mac, Optional.of(ImmutablePlacement.of(at, Optional.of(senders))));
    }

    /** Sets the switches that have a {@link Station#flooded} entry while they have no other. */
    public void flood(MacAddress mac, ImmutableSet<DeviceId> switches) {
        changedFlooding.put(mac, switches);
    }

    /** Sets whether the label's switches have a {@link StationDemand}. */
    public void setOnDemand(boolean wanted) {
        onDemand = wanted;
    }

    Optional<PlanEntry> entry(DeviceId device, MacAddress mac) {
        return Optional.ofNullable(
                entry(
                        membership,
                        device,
                        mac,
                        flushed.get(mac),
                        flooding.getOrDefault(mac, Set.of())));
    }

    void addEntries(DeviceId device, List<PlanEntry> entries) {
        for (MacAddress mac : Sets.union(flushed.keySet(), flooding.keySet())) {
            entry(device, mac).ifPresent(entries::add);
        }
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
        if (onDemand != flushedOnDemand || (onDemand && !replaced.isEmpty())) {
            updateDemand(all, next);
        }
        if (!replaced.isEmpty()) {
            flooding.forEach(changedFlooding::putIfAbsent);
        }
        changedFlooding
                .keySet()
                .forEach(mac -> moves.putIfAbsent(mac, Optional.ofNullable(flushed.get(mac))));
        if (!replaced.isEmpty() || !membership.hasSameEgresses(next)) {
            flushed.forEach(
                    (mac, at) -> {
                        if (!moves.containsKey(mac)) {
                            tell(
                                    membership.agreesOn(next, at.at()) ? replaced : all,
                                    mac,
                                    at,
                                    at,
                                    next);
                        }
                    });
        }
        moves.forEach(
                (mac, to) -> {
                    Placement from =
                            to.isPresent() ? flushed.put(mac, to.get()) : flushed.remove(mac);
                    tell(all, mac, from, to.orElse(null), next);
                });
        moves = new HashMap<>();
        changedFlooding.forEach(
                (mac, now) -> flooding.compute(mac, (same, old) -> now.isEmpty() ? null : now));
        changedFlooding = new HashMap<>();
        if (!occupied.isEmpty() || !next.lags().isEmpty()) {
            updateAggregations(all, next);
        }
        membership = next;
    }

    private void updateDemand(List<SwitchPlan> plans, LabelMembership next) {
        StationDemand demand = ImmutableStationDemand.of(label);
        for (SwitchPlan plan : plans) {
            if (onDemand && next.devices().contains(plan.device())) {
                plan.put(demand);
            } else {
                plan.remove(demand.key());
            }
        }
        flushedOnDemand = onDemand;
    }

    private void updateAggregations(List<SwitchPlan> plans, LabelMembership next) {
        Set<String> now =
                flushed.values().stream()
                        .map(Placement::at)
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
            @Nullable Placement from,
            @Nullable Placement to,
            LabelMembership next) {
        Set<DeviceId> flooded = flooding.getOrDefault(mac, Set.of());
        Set<DeviceId> floods = changedFlooding.getOrDefault(mac, flooded);
        for (SwitchPlan plan : plans) {
            if (plan.takesDifferences()) {
                plan.replaceStation(
                        entry(membership, plan.device(), mac, from, flooded),
                        entry(next, plan.device(), mac, to, floods));
            }
        }
    }

    private @Nullable Station entry(
            LabelMembership in,
            DeviceId device,
            MacAddress mac,
            @Nullable Placement placement,
            Set<DeviceId> floods) {
        Station station = station(in, device, mac, placement);
        return station == null && floods.contains(device) && in.devices().contains(device)
                ? ImmutableStation.of(label, mac, ANY_RBRIDGE, Optional.empty()).withFlooded(true)
                : station;
    }

    /** Each switch with a member of the station's aggregation has its entry, asked for or not. */
    private @Nullable Station station(
            LabelMembership in, DeviceId device, MacAddress mac, @Nullable Placement placement) {
        if (placement == null) {
            return null;
        }
        Endpoint at = placement.at();
        if (placement.includes(device)) {
            return in.station(device, label, mac, at);
        }
        Station station = in.lags().isEmpty() ? null : in.station(device, label, mac, at);
        return station == null || station.members().isEmpty() ? null : station;
    }
}
