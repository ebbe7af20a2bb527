package org.onosproject.trill.app.counters;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.Port;
import org.onosproject.net.PortNumber;
import org.onosproject.net.device.PortStatistics;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.app.cluster.CounterReport;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.campus.Refusal;
import org.onosproject.trill.core.plan.Reading;
import org.onosproject.trill.core.plan.Tally;

/** The totals of every port and tenant. Only one thread at a time may use it. */
final class Ledger {
    /** A switch of which nothing has been heard for this long is forgotten. */
    private static final long FORGET_AFTER = 3_600_000;

    final PendingLosses losses = new PendingLosses();

    private final Supplier<Catalog> catalog;
    private final LongSupplier wallTime;
    private final long since;
    private final Map<DeviceId, Switch> switches = new HashMap<>();
    private final Map<Label, TenantCounts> tenants = new HashMap<>();
    private final Map<DropReason, Long> drops = new EnumMap<>(DropReason.class);

    /** All times are those of this clock, in milliseconds since 1970. */
    Ledger(Supplier<Catalog> catalog, LongSupplier wallTime) {
        this.catalog = catalog;
        this.wallTime = wallTime;
        since = wallTime.getAsLong();
    }

    long now() {
        return wallTime.getAsLong();
    }

    long since() {
        return since;
    }

    /** Gives the new drops of the switch's limits. */
    List<Drops> take(CounterReport report, long now) {
        DeviceId device = report.device();
        SourceCounts source =
                heard(device, now)
                        .sources
                        .computeIfAbsent(report.source(), absent -> new SourceCounts(since));
        if (!source.follows(report, now)) {
            return List.of();
        }
        if (source.hasStarted()) {
            report.samples().forEach(at -> counts(at.port()).samples.add(at.vlan(), now));
        }
        List<Drops> limited = new ArrayList<>();
        Map<Label, long[]> sent = new HashMap<>();
        source.take(
                report,
                now,
                (reading, frames, bytes) -> {
                    Tally tally = reading.tally();
                    Label label = tally.label();
                    if (label == null) {
                        lost(device, reading, frames, now);
                        Drops.of(device, tally, frames).ifPresent(limited::add);
                    } else if (tally.kind() == Tally.Kind.IN) {
                        counts(label).ifPresent(tenant -> tenant.in.add(frames, bytes));
                    } else {
                        long[] sum = sent.computeIfAbsent(label, absent -> new long[2]);
                        sum[0] += frames * tally.copies();
                        sum[1] += bytes * tally.copies();
                    }
                });
        sent.forEach(
                (label, sum) ->
                        counts(label)
                                .ifPresent(tenant -> tenant.sent(device, sum[0], sum[1], now)));
        return report.source() == CounterReport.Source.SLOW_PATH ? List.of() : limited;
    }

    private void lost(DeviceId device, Reading reading, long frames, long now) {
        Tally tally = reading.tally();
        ConnectPoint port = new ConnectPoint(device, requireNonNull(tally.port()));
        Map<Integer, Long> byVlan =
                tally.vlan() == Tally.SAMPLED_VLAN
                        ? counts(port).samples.share(frames, now)
                        : Map.of(tally.vlan(), frames);
        byVlan.forEach(
                (vlan, share) ->
                        losses.add(
                                Endpoint.of(port, vlan),
                                tally.reason(),
                                share,
                                reading.frameRate() * share / frames,
                                reading.interval(),
                                now));
    }

    /** Takes one poll of all of a switch's ports. */
    void take(DeviceId device, List<PortStatistics> statistics, List<Port> described, long now) {
        Map<PortNumber, PortCounts> ports = heard(device, now).ports;
        Map<PortNumber, Port> byNumber = new HashMap<>();
        described.forEach(port -> byNumber.put(port.number(), port));
        Set<PortNumber> polled = new HashSet<>();
        for (PortStatistics each : statistics) {
            PortNumber number = PortNumber.portNumber(each.portNumber().toLong());
            Port port = byNumber.get(number);
            polled.add(number);
            ports.computeIfPresent(
                    number, (same, counts) -> counts.isReplacedBy(port) ? null : counts);
            counts(new ConnectPoint(device, number)).polled(each, port, now, losses);
        }
        // A switch that has just connected again may be described before its first poll.
        ports.keySet()
                .removeIf(
                        number ->
                                !polled.isEmpty()
                                        && !polled.contains(number)
                                        && !byNumber.containsKey(number)
                                        && !number.isLogical());
    }

    /** Books the losses at the places that the leader has explained. */
    void explained(Map<Endpoint, Refusal> refusals) {
        for (Loss loss : losses.take(refusals.keySet())) {
            Refusal refusal = requireNonNull(refusals.get(loss.at));
            DropReason reason = loss.reason == null ? refusal.reason() : loss.reason;
            int vlan = loss.reason == null ? refusal.vlan() : loss.at.vlan();
            Label label =
                    vlan == VlanSet.NO_VLAN || refusal.label() == null
                            ? refusal.onlyLabel()
                            : refusal.label();
            drops.merge(reason, loss.frames, Long::sum);
            counts(loss.at.port()).drops.add(reason, vlan, refusal.cause(), loss);
            Optional.ofNullable(label)
                    .flatMap(this::counts)
                    .ifPresent(
                            tenant ->
                                    tenant.drops
                                            .computeIfAbsent(
                                                    loss.at.port(), absent -> new DropTable())
                                            .add(reason, vlan, refusal.cause(), loss));
        }
    }

    /**
     * Forgets the switches and the tenants that have gone, and tenants' drops at ports that have.
     */
    void prune() {
        long now = now();
        Map<Label, String> names = catalog.get().tenantsByLabel();
        switches.values().removeIf(each -> now - each.heardAt > FORGET_AFTER);
        tenants.entrySet().removeIf(each -> !each.getValue().name.equals(names.get(each.getKey())));
        tenants.values()
                .forEach(tenant -> tenant.drops.keySet().removeIf(port -> port(port).isEmpty()));
    }

    private Switch heard(DeviceId device, long now) {
        Switch heard = switches.computeIfAbsent(device, absent -> new Switch(now));
        heard.heardAt = now;
        return heard;
    }

    private PortCounts counts(ConnectPoint port) {
        return switches.computeIfAbsent(port.deviceId(), absent -> new Switch(now()))
                .ports
                .computeIfAbsent(port.port(), absent -> new PortCounts(port, now()));
    }

    /** A label that has passed to another tenant starts from nothing. */
    private Optional<TenantCounts> counts(Label label) {
        return Optional.ofNullable(catalog.get().tenantsByLabel().get(label))
                .map(
                        name ->
                                tenants.compute(
                                        label,
                                        (same, old) ->
                                                old != null && old.name.equals(name)
                                                        ? old
                                                        : new TenantCounts(name)));
    }

    Optional<PortCounts> port(ConnectPoint port) {
        return Optional.ofNullable(switches.get(port.deviceId()))
                .map(each -> each.ports.get(port.port()));
    }

    Optional<TenantCounts> tenant(String name, Label label) {
        return Optional.ofNullable(tenants.get(label)).filter(counts -> counts.name.equals(name));
    }

    Collection<TenantCounts> tenants() {
        return tenants.values();
    }

    Map<DropReason, Long> drops() {
        return drops;
    }

    /** The readings from which the present rates of these labels follow. */
    ListMultimap<Label, Reading> moving(Set<Label> labels, long now) {
        ListMultimap<Label, Reading> found = ArrayListMultimap.create();
        for (Switch each : switches.values()) {
            for (SourceCounts source : each.sources.values()) {
                Set<Label> moving = source.movingLabels();
                for (Label label :
                        moving.size() < labels.size()
                                ? Sets.intersection(moving, labels)
                                : Sets.intersection(labels, moving)) {
                    source.moving(label, now).forEach(reading -> found.put(label, reading));
                }
            }
        }
        return found;
    }

    private static final class Switch {
        final Map<CounterReport.Source, SourceCounts> sources =
                new EnumMap<>(CounterReport.Source.class);
        final Map<PortNumber, PortCounts> ports = new HashMap<>();
        long heardAt;

        Switch(long heardAt) {
            this.heardAt = heardAt;
        }
    }
}
