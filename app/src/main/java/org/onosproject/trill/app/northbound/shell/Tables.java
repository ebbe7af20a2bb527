package org.onosproject.trill.app.northbound.shell;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.karaf.shell.support.table.ShellTable;

/** Prints the JSON form of views as tables, so that a column has the name of its key in REST. */
final class Tables {
    private Tables() {}

    /**
     * @param columns keys, between spaces
     */
    static void print(JsonNode rows, String columns, String ifEmpty) {
        if (rows.isEmpty()) {
            System.out.println(ifEmpty);
            return;
        }
        List<String> keys = Splitter.on(' ').splitToList(columns);
        ShellTable table = new ShellTable().forceAscii();
        keys.forEach(table::column);
        rows.forEach(
                row -> table.addRow().addContent(Lists.transform(keys, key -> cell(row, key))));
        table.print(System.out);
    }

    static void printLines(List<String> lines) {
        lines.forEach(line -> System.out.println(Names.printable(line)));
    }

    /** Pads the cells, and puts numbers at the right. A column that is empty takes no room. */
    static List<String> aligned(List<List<String>> rows, IntPredicate isNumber) {
        int[] widths = new int[rows.isEmpty() ? 0 : rows.get(0).size()];
        for (List<String> row : rows) {
            Arrays.setAll(widths, column -> Math.max(widths[column], row.get(column).length()));
        }
        List<String> lines = new ArrayList<>();
        for (List<String> row : rows) {
            lines.add(
                    IntStream.range(0, widths.length)
                            .filter(column -> widths[column] > 0)
                            .mapToObj(
                                    column ->
                                            isNumber.test(column)
                                                    ? Strings.padStart(
                                                            row.get(column), widths[column], ' ')
                                                    : Strings.padEnd(
                                                            row.get(column), widths[column], ' '))
                            .collect(Collectors.joining("  "))
                            .stripTrailing());
        }
        return lines;
    }

    /** Says so if only part of a list was printed. */
    static void printRest(int shown, int total) {
        if (total > shown) {
            System.out.println(shown + " of " + total + "; --limit shows more");
        }
    }

    /** A map's keys may be any words, also those by which {@link #cell} knows an endpoint. */
    private static String pairs(JsonNode map) {
        return Streams.stream(map.fields())
                .map(entry -> entry.getKey() + "=" + entry.getValue().asText())
                .collect(Collectors.joining(", "));
    }

    private static String cell(JsonNode row, String key) {
        return key.equals("metadata") || key.equals("neighbours")
                ? pairs(row.path(key))
                : cell(row.path(key));
    }

    static String cell(JsonNode value) {
        if (value.isArray()) {
            return Streams.stream(value).map(Tables::cell).collect(Collectors.joining(", "));
        }
        if (value.has("port") && value.has("vlan")) {
            return EndpointText.format(value);
        }
        if (value.has("parent")) {
            return value.get("parent").asText() + " > " + value.path("child").asText();
        }
        return value.isObject() ? value.toString() : Names.printable(value.asText());
    }
}
