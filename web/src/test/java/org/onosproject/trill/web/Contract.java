package org.onosproject.trill.web;

import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeMultimap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a release offers to programs, as lines of text under each subject, such as a class or a
 * route. A line that begins with "must" is a demand on the program: a later release may drop it,
 * but may not add one. Any other line is a promise: a later release may add one, but may not drop
 * it.
 */
final class Contract {
    private static final String INDENT = "    ";
    private static final String DEMAND = "must ";
    private static final Pattern BOUND =
            Pattern.compile("must keep (?<value>.*) at (?<side>most|least) (?<limit>\\S+)");

    private final SetMultimap<String, String> lines = TreeMultimap.create();

    void add(String subject, String line) {
        lines.put(subject, line);
    }

    static Contract read(Path file) throws IOException {
        Contract contract = new Contract();
        String subject = "";
        for (String line : Files.readAllLines(file)) {
            if (line.startsWith(INDENT)) {
                contract.add(subject, line.strip());
            } else if (!line.startsWith("#")) {
                subject = line;
            }
        }
        return contract;
    }

    void write(Path file, String release) throws IOException {
        List<String> text = new ArrayList<>();
        text.add("# Recorded from a build of " + release + " by CompatibilityTest. Do not edit.");
        for (String subject : lines.keySet()) {
            text.add(subject);
            lines.get(subject).forEach(line -> text.add(INDENT + line));
        }
        Files.write(file, text);
    }

    Set<String> subjects() {
        return lines.keySet();
    }

    /** Each way in which a later contract breaks a program that was written for this one. */
    List<String> breaksIn(Contract later) {
        List<String> breaks = new ArrayList<>();
        for (String subject : lines.keySet()) {
            Set<String> before = lines.get(subject);
            Set<String> after = later.lines.get(subject);
            for (String line : Sets.difference(before, after)) {
                if (!line.startsWith(DEMAND)) {
                    breaks.add(subject + " has lost: " + line);
                }
            }
            for (String line : Sets.difference(after, before)) {
                if (line.startsWith(DEMAND) && !isHarmlessBound(line, before)) {
                    breaks.add(subject + " newly demands: " + line);
                }
            }
        }
        return breaks;
    }

    /** A bound is harmless on a value that is itself new, or if it is wider than it was. */
    private static boolean isHarmlessBound(String demand, Set<String> before) {
        Matcher bound = BOUND.matcher(demand);
        if (!bound.matches()) {
            return false;
        }
        if (before.stream().noneMatch(line -> line.startsWith(bound.group("value") + ": "))) {
            return true;
        }
        String prefix = demand.substring(0, bound.start("limit"));
        double limit = Double.parseDouble(bound.group("limit"));
        return before.stream()
                .filter(line -> line.startsWith(prefix))
                .mapToDouble(line -> Double.parseDouble(line.substring(prefix.length())))
                .anyMatch(old -> bound.group("side").equals("most") ? limit >= old : limit <= old);
    }
}
