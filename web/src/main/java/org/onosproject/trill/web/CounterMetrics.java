package org.onosproject.trill.web;

import com.google.common.base.Strings;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.Count;
import org.onosproject.trill.api.view.CounterSummary;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.api.view.DropView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PortCounters;
import org.onosproject.trill.api.view.TenantCounters;
import org.onosproject.trill.api.view.TrunkCounters;

/** The metrics of ports, trunks and tenants, for a bounded number of each, and the histograms. */
final class CounterMetrics {
    /** The most ports that get series, and likewise the most trunks and tenants. */
    static final int MAX_ITEMS = 500;

    private final MetricsText out;

    private CounterMetrics(MetricsText out) {
        this.out = out;
    }

    static void write(CounterSummary summary, MetricsText out) {
        CounterMetrics metrics = new CounterMetrics(out);
        metrics.ports(summary.ports().items());
        metrics.trunks(summary.trunks().items());
        metrics.tenants(summary.tenants().items());
        out.gauge(
                "counters_omitted",
                "Ports, trunks and tenants that have no series, being past the bound.");
        metrics.omitted("port", summary.ports());
        metrics.omitted("trunk", summary.trunks());
        metrics.omitted("tenant", summary.tenants());
        out.counter("drops_total", "Frames that all ports have dropped, by reason.");
        for (DropReason reason : DropReason.values()) {
            out.sample(
                    summary.drops().getOrDefault(reason.code(), 0L),
                    "reason",
                    reason.code(),
                    "expected",
                    Boolean.toString(reason.isExpected()));
        }
        out.histogram(
                "confirm_seconds",
                "Time for a switch to confirm an update.",
                summary.timeToConfirm());
        out.histogram(
                "repair_seconds", "Time to route around a lost trunk.", summary.timeToRepair());
    }

    private void omitted(String kind, Page<?> page) {
        out.sample(page.total() - page.items().size(), "kind", kind);
    }

    private void ports(List<PortCounters> ports) {
        Function<PortCounters, List<String>> labels =
                port ->
                        List.of(
                                "port",
                                TrillJson.text(port.port()),
                                "name",
                                Strings.nullToEmpty(port.portName()));
        traffic("port", ports, labels, PortCounters::in, PortCounters::out);
        drops("port", ports, labels, PortCounters::drops);
    }

    private void trunks(List<TrunkCounters> trunks) {
        Function<TrunkCounters, List<String>> labels =
                trunk ->
                        List.of(
                                "port",
                                TrillJson.text(trunk.port()),
                                "peer",
                                TrillJson.text(trunk.peer()));
        traffic("trunk", trunks, labels, TrunkCounters::in, TrunkCounters::out);
        drops("trunk", trunks, labels, TrunkCounters::drops);
        out.gauge("trunk_speed_bytes", "The bytes that a trunk can carry each way in a second.");
        for (TrunkCounters trunk : trunks) {
            Long speed = trunk.speed();
            if (speed != null) {
                sample(speed / Byte.SIZE, labels.apply(trunk));
            }
        }
    }

    private void tenants(List<TenantCounters> tenants) {
        Function<TenantCounters, List<String>> labels = tenant -> List.of("tenant", tenant.name());
        traffic("tenant", tenants, labels, TenantCounters::in, TenantCounters::out);
        drops("tenant", tenants, labels, TenantCounters::drops);
    }

    private <T> void traffic(
            String kind,
            List<T> items,
            Function<T, List<String>> labels,
            Function<T, @Nullable Count> received,
            Function<T, @Nullable Count> sent) {
        for (String unit : List.of("frames", "bytes")) {
            ToLongFunction<Count> value = unit.equals("frames") ? Count::frames : Count::bytes;
            out.counter(
                    kind + "_" + unit + "_total",
                    "The " + unit + " of a " + kind + ", by direction.");
            for (T item : items) {
                Optional.ofNullable(received.apply(item))
                        .ifPresent(
                                count ->
                                        sample(
                                                value.applyAsLong(count),
                                                labels.apply(item),
                                                "direction",
                                                "in"));
                Optional.ofNullable(sent.apply(item))
                        .ifPresent(
                                count ->
                                        sample(
                                                value.applyAsLong(count),
                                                labels.apply(item),
                                                "direction",
                                                "out"));
            }
        }
    }

    /** A station chooses its VLANs, so they are no label. */
    private <T> void drops(
            String kind,
            List<T> items,
            Function<T, List<String>> labels,
            Function<T, List<DropView>> drops) {
        out.counter(kind + "_drops_total", "The frames that a " + kind + " has lost, by reason.");
        for (T item : items) {
            Map<String, Long> byReason = new TreeMap<>();
            drops.apply(item)
                    .forEach(drop -> byReason.merge(drop.reason(), drop.frames(), Long::sum));
            byReason.forEach(
                    (reason, frames) -> sample(frames, labels.apply(item), "reason", reason));
        }
    }

    private void sample(long value, List<String> labels, String... more) {
        out.sample(value, Stream.concat(labels.stream(), Stream.of(more)).toArray(String[]::new));
    }
}
