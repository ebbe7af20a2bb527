package org.onosproject.trill.app.northbound.shell;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.view.Count;
import org.onosproject.trill.api.view.DropView;
import org.onosproject.trill.api.view.PortCounters;
import org.onosproject.trill.api.view.TenantCounters;
import org.onosproject.trill.api.view.TrunkCounters;

/**
 * Counters as the lines that trillctl prints too. What was not counted is a dash, and never a zero.
 */
final class CounterText {
    private static final String ABSENT = "-";

    private final Names names;
    private final List<List<String>> traffic = new ArrayList<>();
    private final List<DropView> drops = new ArrayList<>();

    CounterText(Names names) {
        this.names = names;
    }

    void add(PortCounters port) {
        add(
                "port",
                names.of(port.port(), port.portName()),
                port.in(),
                port.out(),
                port.drops(),
                count -> load(count, port.speed()));
    }

    void add(TrunkCounters trunk) {
        String ends =
                names.of(trunk.port(), trunk.portName())
                        + " > "
                        + names.of(trunk.peer(), trunk.peerName());
        add(
                "trunk",
                ends,
                trunk.in(),
                trunk.out(),
                trunk.drops(),
                count -> load(count, trunk.speed()));
    }

    void add(TenantCounters tenant) {
        String name = tenant.name() + (tenant.label() == null ? "" : " (" + tenant.label() + ")");
        add("tenant", name, tenant.in(), tenant.out(), tenant.drops(), null);
    }

    /** Two rows, which are the two directions. A tenant has no speed, and so no load. */
    private void add(
            String kind,
            String name,
            @Nullable Count in,
            @Nullable Count out,
            List<DropView> lost,
            @Nullable Function<Count, String> load) {
        if (traffic.isEmpty()) {
            traffic.add(
                    List.of(
                            kind,
                            "",
                            "frames",
                            "bytes",
                            "frames/s",
                            "bit/s",
                            load == null ? "" : "load",
                            "dropped"));
        }
        long dropped = lost.stream().mapToLong(DropView::frames).sum();
        traffic.add(
                row(
                        name,
                        "in",
                        in,
                        load,
                        in == null && dropped == 0 ? ABSENT : Figures.exact(dropped)));
        traffic.add(row("", "out", out, load, ""));
        drops.addAll(lost);
    }

    void addDrops(PortCounters port) {
        drops.addAll(port.drops());
    }

    private static List<String> row(
            String name,
            String way,
            @Nullable Count count,
            @Nullable Function<Count, String> load,
            String dropped) {
        if (count == null) {
            return List.of(
                    name, way, ABSENT, ABSENT, ABSENT, ABSENT, load == null ? "" : ABSENT, dropped);
        }
        return List.of(
                name,
                way,
                Figures.exact(count.frames()),
                Figures.scaled((double) count.bytes()),
                Figures.scaled(count.frameRate()),
                Figures.scaled(Byte.SIZE * count.byteRate()),
                load == null ? "" : load.apply(count),
                dropped);
    }

    private static String load(Count count, @Nullable Long speed) {
        return speed == null || speed == 0
                ? ABSENT
                : String.format(
                        Locale.ROOT, "%.1f%%", 100.0 * Byte.SIZE * count.byteRate() / speed);
    }

    /** Faults come before what a sound campus drops too, and the latest first. */
    List<String> lines() {
        List<String> lines = new ArrayList<>(Tables.aligned(traffic, column -> column >= 2));
        if (drops.isEmpty()) {
            return lines;
        }
        if (!lines.isEmpty()) {
            lines.add("");
        }
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("dropped at", "frames", "frames/s", "last", "reason", "message"));
        drops.stream()
                .sorted(
                        Comparator.comparing(DropView::expected)
                                .thenComparingDouble(DropView::secondsAgo)
                                .thenComparingLong(drop -> -drop.frames()))
                .forEachOrdered(drop -> rows.add(dropRow(drop)));
        lines.addAll(Tables.aligned(rows, column -> column >= 1 && column <= 3));
        return lines;
    }

    private List<String> dropRow(DropView drop) {
        return List.of(
                names.of(drop.port(), drop.portName()),
                Figures.exact(drop.frames()),
                Figures.scaled(drop.frameRate()),
                Figures.ago(drop.secondsAgo()),
                drop.reason() + (drop.expected() ? " (expected)" : ""),
                names.in(drop.message()));
    }
}
