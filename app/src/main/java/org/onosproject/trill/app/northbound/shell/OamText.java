package org.onosproject.trill.app.northbound.shell;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.MultimapBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.view.Deviation;
import org.onosproject.trill.api.view.FloodReceipt;
import org.onosproject.trill.api.view.FloodView;
import org.onosproject.trill.api.view.HopView;
import org.onosproject.trill.api.view.PingPath;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.VerifyView;

/** What the frames of a ping or a flood did, as the lines that trillctl prints too. */
final class OamText {
    private static final String INDENT = "  ";

    private final Names names;

    OamText(Names names) {
        this.names = names;
    }

    List<String> of(PingView ping) {
        List<String> lines = new ArrayList<>();
        List<HopView> crossed = new ArrayList<>();
        for (int i = 0; i < ping.paths().size(); i++) {
            addPath(i + 1, ping.paths().get(i), ping, lines);
            crossed.addAll(ping.paths().get(i).hops());
        }
        if (!ping.ok() && !ping.planned().isEmpty()) {
            lines.add("The plan, with every equal-cost choice:");
            addTable(
                    Lists.transform(
                            ping.planned(),
                            hop ->
                                    List.of(
                                            trunk(hop),
                                            isAmong(hop, crossed) ? "crossed" : "no frame seen")),
                    column -> false,
                    lines);
        }
        ping.differences().forEach(difference -> lines.add(describe(difference)));
        return lines;
    }

    /** Of several floods, only those that went wrong are shown in full. */
    List<String> of(VerifyView tree, boolean verbose) {
        List<String> lines = new ArrayList<>();
        for (FloodView flood : tree.floods()) {
            List<FloodReceipt> ends = flood.endpoints();
            long wanted = ends.stream().filter(end -> end.expected() > 0).count();
            long served =
                    ends.stream().filter(end -> end.expected() > 0 && fault(end).isEmpty()).count();
            long strays =
                    ends.stream().filter(end -> end.expected() == 0 && end.copies() > 0).count();
            lines.add(
                    String.format(
                            Locale.ROOT,
                            "Flood from %s, VLAN %d: %d of %s got it once%s",
                            names.of(flood.port(), flood.portName()),
                            flood.vlan(),
                            served,
                            Figures.counted(wanted, "endpoint"),
                            strays > 0 ? ", and " + strays + " got it in error" : ""));
            if (verbose || tree.floods().size() == 1 || strays > 0 || served < wanted) {
                addTree(flood, tree.differences(), lines);
                addReceipts(ends, lines);
            }
        }
        tree.differences().forEach(difference -> lines.add(describe(difference)));
        return lines;
    }

    private void addPath(int number, PingPath path, PingView ping, List<String> lines) {
        lines.add(
                String.format(
                        Locale.ROOT,
                        "Path %d from %s: %d of %d answered%s",
                        number,
                        names.in(path.origin().toString()),
                        path.answered(),
                        path.sent(),
                        path.millis() == null ? "" : ", " + path.millis() + " ms"));
        List<List<String>> rows = new ArrayList<>();
        DeviceId last = path.origin();
        for (HopView hop : path.hops()) {
            rows.add(
                    List.of(
                            String.valueOf(rows.size() + 1),
                            trunk(hop),
                            Figures.counted(hop.copies(), "frame"),
                            isAmong(hop, ping.planned())
                                    ? mark(hop, ping.differences())
                                    : "<- not in the plan"));
            last = hop.peer().deviceId();
        }
        addTable(rows, column -> false, lines);
        if (path.answered() == 0) {
            lines.add(INDENT + "*  last seen at " + names.in(last.toString()));
        }
    }

    /**
     * Each hop once, below the one that led to its switch, even if the frames went round a loop.
     */
    private void addTree(FloodView flood, List<Deviation> differences, List<String> lines) {
        ListMultimap<DeviceId, HopView> leaving =
                MultimapBuilder.linkedHashKeys().arrayListValues().build();
        flood.hops().forEach(hop -> leaving.put(hop.port().deviceId(), hop));
        List<List<String>> rows = new ArrayList<>();
        addBranches(flood.port().deviceId(), "", leaving, differences, rows);
        // The report of a hop may be missing although that of a later one is not.
        flood.hops()
                .forEach(hop -> addBranches(hop.port().deviceId(), "", leaving, differences, rows));
        addTable(rows, column -> false, lines);
    }

    private void addBranches(
            DeviceId device,
            String indent,
            ListMultimap<DeviceId, HopView> leaving,
            List<Deviation> differences,
            List<List<String>> rows) {
        for (HopView hop : leaving.removeAll(device)) {
            rows.add(
                    List.of(
                            indent + trunk(hop),
                            Figures.counted(hop.copies(), "frame"),
                            mark(hop, differences)));
            addBranches(hop.peer().deviceId(), indent + INDENT, leaving, differences, rows);
        }
    }

    private void addReceipts(List<FloodReceipt> ends, List<String> lines) {
        if (ends.isEmpty()) {
            return;
        }
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("endpoint", "vlan", "expected", "copies", ""));
        for (FloodReceipt end : ends) {
            rows.add(
                    List.of(
                            names.of(end.port(), end.portName()),
                            String.valueOf(end.vlan()),
                            String.valueOf(end.expected()),
                            String.valueOf(end.copies()),
                            fault(end)));
        }
        addTable(rows, column -> column >= 1 && column <= 3, lines);
    }

    private static void addTable(
            List<List<String>> rows, IntPredicate isNumber, List<String> lines) {
        Tables.aligned(rows, isNumber).forEach(line -> lines.add(INDENT + line));
    }

    private static String fault(FloodReceipt end) {
        if (end.copies() <= end.expected()) {
            return end.copies() == end.expected() ? "" : "<- missing";
        }
        return end.expected() > 0 ? "<- duplicated" : "<- not expected";
    }

    private static String mark(HopView hop, List<Deviation> differences) {
        return differences.stream()
                        .anyMatch(
                                at -> hop.port().equals(at.port()) && hop.peer().equals(at.peer()))
                ? "<- differs"
                : "";
    }

    private static boolean isAmong(HopView hop, List<HopView> others) {
        return others.stream()
                .anyMatch(
                        other ->
                                other.port().equals(hop.port()) && other.peer().equals(hop.peer()));
    }

    private String trunk(HopView hop) {
        return names.of(hop.port(), hop.portName()) + " > " + names.of(hop.peer(), hop.peerName());
    }

    /** The message starts with the place. */
    private String describe(Deviation at) {
        return "Difference at " + names.in(at.message());
    }
}
