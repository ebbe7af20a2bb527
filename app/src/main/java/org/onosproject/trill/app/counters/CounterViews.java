package org.onosproject.trill.app.counters;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Ordering;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.Count;
import org.onosproject.trill.api.view.ImmutableCounterSummary;
import org.onosproject.trill.api.view.ImmutablePortCounters;
import org.onosproject.trill.api.view.ImmutableTenantCounters;
import org.onosproject.trill.api.view.ImmutableTrunkCounters;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PortCounters;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantCounters;
import org.onosproject.trill.api.view.TrunkCounters;
import org.onosproject.trill.core.campus.ImmutableNamedPort;
import org.onosproject.trill.core.campus.NamedPort;
import org.onosproject.trill.core.plan.Reading;
import org.onosproject.trill.core.plan.Tally;

/** Describes the totals. It is valid for one task of {@link CounterService#read}. */
public final class CounterViews {
    /** For this long after it has dropped frames for a fault, an item is preferred in a summary. */
    private static final long FAULTY_FOR = 3_600_000;

    private static final Comparator<NamedPort> ORDER =
            comparing(NamedPort::port, Endpoint.PORT_ORDER);

    private final Ledger ledger;
    private final long now;

    CounterViews(Ledger ledger) {
        this.ledger = ledger;
        now = ledger.now();
    }

    public Page<PortCounters> ports(List<NamedPort> ports, Query query, boolean onlyDrops) {
        return Page.of(
                ports.stream()
                        .filter(
                                port ->
                                        !onlyDrops
                                                || counts(port)
                                                        .filter(counts -> !counts.drops.isEmpty())
                                                        .isPresent())
                        .sorted(ORDER)
                        .collect(toImmutableList()),
                query,
                this::port);
    }

    public Page<TrunkCounters> trunks(List<List<NamedPort>> trunks, Query query) {
        return Page.of(pairs(trunks), query, this::trunk);
    }

    /** A page of the tenants, in the order of their names. */
    public Page<TenantCounters> tenants(Catalog catalog, List<NamedPort> ports, Query query) {
        String wanted = query.tenant();
        Set<String> all = catalog.tenants().keySet();
        Set<String> names = wanted == null ? all : Sets.intersection(Set.of(wanted), all);
        List<String> page =
                ImmutableList.copyOf(
                        Iterables.limit(Iterables.skip(names, query.offset()), query.limit()));
        return new Page<>(tenants(page, catalog, ports), names.size());
    }

    /** It lacks the histograms. */
    public ImmutableCounterSummary summary(
            Catalog catalog, List<NamedPort> ports, List<List<NamedPort>> trunks, int most) {
        List<List<NamedPort>> pairs = pairs(trunks);
        Set<String> all = catalog.tenants().keySet();
        Stream<String> ranked =
                ledger.tenants().stream()
                        .filter(tenant -> all.contains(tenant.name))
                        .collect(
                                Comparators.greatest(
                                        most,
                                        Comparator.<TenantCounts, Boolean>comparing(
                                                        tenant -> isRecent(tenant.lastFault()))
                                                .thenComparingLong(TenantCounts::bytes)))
                        .stream()
                        .map(tenant -> tenant.name);
        List<String> names =
                Stream.concat(ranked, Streams.stream(Iterables.limit(all, most)))
                        .distinct()
                        .limit(most)
                        .collect(toImmutableList());
        ImmutableCounterSummary.Builder summary =
                ImmutableCounterSummary.builder()
                        .ports(foremost(ports, List::of, most, this::port))
                        .trunks(foremost(pairs, ends -> ends, most, this::trunk))
                        .tenants(new Page<>(tenants(names, catalog, ports), all.size()));
        ledger.drops().forEach((reason, frames) -> summary.putDrops(reason.code(), frames));
        return summary.build();
    }

    private <S, T> Page<T> foremost(
            List<S> all, Function<S, List<NamedPort>> ports, int most, Function<S, T> view) {
        Function<S, Stream<PortCounts>> counted =
                item -> ports.apply(item).stream().flatMap(port -> counts(port).stream());
        Comparator<S> rank =
                Comparator.<S, Boolean>comparing(
                                item ->
                                        counted.apply(item)
                                                .anyMatch(port -> isRecent(port.drops.lastFault())))
                        .thenComparingLong(
                                item -> counted.apply(item).mapToLong(PortCounts::bytes).sum());
        return new Page<>(
                Lists.transform(Ordering.from(rank).greatestOf(all, most), view::apply),
                all.size());
    }

    private boolean isRecent(long fault) {
        return fault > 0 && now - fault < FAULTY_FOR;
    }

    /** A LAN with more than two ends is listed once for each, with the next end as its peer. */
    private static List<List<NamedPort>> pairs(List<List<NamedPort>> trunks) {
        Map<NamedPort, List<NamedPort>> pairs = new TreeMap<>(ORDER);
        for (List<NamedPort> trunk : trunks) {
            List<NamedPort> ends = ImmutableList.sortedCopyOf(ORDER, trunk);
            for (int i = 0; i < (ends.size() == 2 ? 1 : ends.size()); i++) {
                pairs.putIfAbsent(
                        ends.get(i), List.of(ends.get(i), ends.get((i + 1) % ends.size())));
            }
        }
        return List.copyOf(pairs.values());
    }

    private Optional<PortCounts> counts(NamedPort port) {
        return ledger.port(port.port());
    }

    private PortCounters port(NamedPort port) {
        ImmutablePortCounters.Builder view =
                ImmutablePortCounters.builder().port(port.port()).portName(port.name());
        counts(port)
                .ifPresent(
                        counts ->
                                view.in(counts.in(now))
                                        .out(counts.out(now))
                                        .speed(counts.speed().orElse(null))
                                        .since(counts.since)
                                        .drops(counts.drops.views(port, now)));
        return view.build();
    }

    private TrunkCounters trunk(List<NamedPort> ends) {
        PortCounters near = port(ends.get(0));
        PortCounters far = port(ends.get(1));
        return ImmutableTrunkCounters.builder()
                .port(near.port())
                .portName(near.portName())
                .peer(far.port())
                .peerName(far.portName())
                .out(near.out())
                .in(near.in())
                .speed(
                        Stream.of(near.speed(), far.speed())
                                .filter(Objects::nonNull)
                                .min(Long::compare)
                                .orElse(null))
                .since(near.since())
                .drops(Iterables.concat(near.drops(), far.drops()))
                .build();
    }

    private List<TenantCounters> tenants(
            List<String> names, Catalog catalog, List<NamedPort> ports) {
        Map<String, Tenant> inForce = new HashMap<>();
        names.forEach(
                name ->
                        catalog.tenant(name)
                                .map(TenantRecord::inForce)
                                .ifPresent(tenant -> inForce.put(name, tenant)));
        ListMultimap<Label, Reading> moving =
                ledger.moving(
                        inForce.values().stream()
                                .map(tenant -> requireNonNull(tenant.label()))
                                .collect(toImmutableSet()),
                        now);
        Map<ConnectPoint, NamedPort> named = Maps.uniqueIndex(ports, NamedPort::port);
        List<TenantCounters> views = new ArrayList<>();
        for (String name : names) {
            ImmutableTenantCounters.Builder view = ImmutableTenantCounters.builder().name(name);
            Tenant tenant = inForce.get(name);
            if (tenant != null) {
                Label label = requireNonNull(tenant.label());
                TenantCounts counts =
                        ledger.tenant(name, label).orElseGet(() -> new TenantCounts(name));
                view.label(label)
                        .since(ledger.since())
                        .in(count(counts.in, Tally.Kind.IN, moving.get(label)))
                        .out(count(counts.out, Tally.Kind.OUT, moving.get(label)));
                ImmutableSortedMap.copyOf(counts.drops, Endpoint.PORT_ORDER)
                        .forEach(
                                (port, drops) ->
                                        view.addAllDrops(
                                                drops.views(
                                                        named.getOrDefault(
                                                                port,
                                                                ImmutableNamedPort.of(port, null)),
                                                        now)));
            }
            views.add(view.build());
        }
        return views;
    }

    private static Count count(Total total, Tally.Kind kind, List<Reading> moving) {
        double frames = 0;
        double bytes = 0;
        for (Reading reading : moving) {
            if (reading.tally().kind() == kind) {
                frames += reading.frameRate() * reading.tally().copies();
                bytes += reading.byteRate() * reading.tally().copies();
            }
        }
        return total.view(frames, bytes);
    }
}
