package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Collections2;
import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.route.Node;

/**
 * Finds the parts into which the campus has fallen, and the labels that are cut: those with open
 * gates in more than one part, or with an open gate in one and a foreign member in another. Parts
 * that share no label are no problem.
 */
final class Partitions {
    /** The most parts, switches of a part, tenants or labels that a message names. */
    private static final int NAMED = 16;

    private final RBridges rbridges;
    private final Planner planner;

    /**
     * Each switch's part, once for VLANs and once for fine-grained labels. All labels of one kind
     * have the same parts.
     */
    private final Map<Boolean, Map<DeviceId, DeviceId>> found = new HashMap<>();

    Partitions(RBridges rbridges, Planner planner) {
        this.rbridges = rbridges;
        this.planner = planner;
    }

    /** A part is named by its first switch. */
    DeviceId partOf(DeviceId device, Label label) {
        return division(label).getOrDefault(device, device);
    }

    private Map<DeviceId, DeviceId> division(Label label) {
        return found.computeIfAbsent(label.isFine(), unused -> divide(label));
    }

    private Map<DeviceId, DeviceId> divide(Label label) {
        Map<DeviceId, DeviceId> division = new LinkedHashMap<>();
        List<DeviceId> firsts = new ArrayList<>();
        List<DeviceId> devices =
                Stream.concat(
                                rbridges.all().stream()
                                        .map(RBridge::device)
                                        .sorted(comparing(DeviceId::toString)),
                                planner.graph().nodes().stream()
                                        .filter(Node::foreign)
                                        .map(Node::device))
                        .collect(toImmutableList());
        for (DeviceId device : devices) {
            DeviceId first =
                    firsts.stream()
                            .filter(each -> planner.reaches(each, device, label))
                            .findFirst()
                            .orElse(device);
            if (first.equals(device)) {
                firsts.add(device);
            }
            division.put(device, first);
        }
        return division;
    }

    /** One problem for the VLANs and one for the labels, unless both have the same parts. */
    List<Problem> problems(List<Link> links, Map<Label, String> tenants) {

        Map<Map<DeviceId, DeviceId>, List<Label>> cut = new LinkedHashMap<>();
        for (Label kind : List.of(Label.vlan(VlanSet.MIN), Label.fine(0))) {
            List<Label> labels = outsideLargestPart(kind);
            if (!labels.isEmpty()) {
                cut.computeIfAbsent(division(labels.get(0)), unused -> new ArrayList<>())
                        .addAll(
                                Collections2.filter(
                                        labels, label -> servedParts(label).size() > 1));
            }
        }
        return cut.values().stream()
                .filter(labels -> !labels.isEmpty())
                .map(ImmutableList::sortedCopyOf)
                .map(
                        labels ->
                                ProblemCode.CAMPUS_PARTITIONED.at(
                                        "campus",
                                        describe(labels)
                                                + ". This cuts "
                                                + affected(labels, tenants)
                                                + plainLan(labels, links)))
                .collect(toImmutableList());
    }

    /**
     * The labels of one kind that may be cut. Each of those is served in two parts, so the part
     * with the most labels need not be searched, except for labels with a foreign member.
     */
    private List<Label> outsideLargestPart(Label kind) {
        Map<DeviceId, DeviceId> parts = division(kind);
        Map<DeviceId, Integer> sizes = new HashMap<>();
        parts.forEach(
                (device, part) -> sizes.merge(part, planner.labelsOf(device).size(), Integer::sum));
        if (sizes.size() < 2) {
            return List.of();
        }
        DeviceId largest = Collections.max(sizes.entrySet(), Map.Entry.comparingByValue()).getKey();
        return Stream.concat(
                        parts.keySet().stream()
                                .filter(device -> !largest.equals(parts.get(device)))
                                .flatMap(device -> planner.labelsOf(device).stream()),
                        planner.labels().stream()
                                .filter(label -> !planner.foreignMembers(label).isEmpty()))
                .filter(label -> label.isFine() == kind.isFine())
                .distinct()
                .collect(toImmutableList());
    }

    private Set<DeviceId> servedParts(Label label) {
        return partsWithForeign(
                planner.attachments(label).stream()
                        .filter(each -> each.gate() == Attachment.Gate.OPEN)
                        .map(each -> each.endpoint().port().deviceId())
                        .collect(toImmutableSet()),
                label);
    }

    /** The parts of some switches and, if there are any, those of the label's foreign members. */
    Set<DeviceId> partsWithForeign(Set<DeviceId> switches, Label label) {
        List<Node> foreign = switches.isEmpty() ? List.of() : planner.foreignMembers(label);
        return Stream.concat(switches.stream(), foreign.stream().map(Node::device))
                .map(device -> partOf(device, label))
                .collect(toImmutableSet());
    }

    private Set<DeviceId> servedParts(List<Label> labels) {
        return labels.stream()
                .flatMap(label -> servedParts(label).stream())
                .collect(toImmutableSet());
    }

    private String describe(List<Label> labels) {
        return describe(servedParts(labels), labels.get(0));
    }

    /** Says that frames of the label cannot pass between these parts. */
    String describe(Set<DeviceId> firsts, Label label) {
        Map<DeviceId, List<DeviceId>> members = new LinkedHashMap<>();
        division(label)
                .forEach(
                        (device, first) -> {
                            if (firsts.contains(first)) {
                                members.computeIfAbsent(first, unused -> new ArrayList<>())
                                        .add(device);
                            }
                        });
        Label plain = Label.vlan(VlanSet.MIN);
        boolean joined = firsts.stream().map(first -> partOf(first, plain)).distinct().count() == 1;
        return (joined
                        ? "only single-tag RBridges, which carry no labels, join the parts "
                        : "no trunk joins the parts ")
                + Phrases.some(
                        Collections2.transform(
                                members.values(),
                                part -> "[" + Phrases.some(part, NAMED, ", ") + "]"),
                        NAMED,
                        ", ");
    }

    private static String affected(List<Label> labels, Map<Label, String> tenants) {
        Set<String> names = new TreeSet<>();
        List<Label> others = new ArrayList<>();
        for (Label label : labels) {
            if (tenants.containsKey(label)) {
                names.add('"' + tenants.get(label) + '"');
            } else {
                others.add(label);
            }
        }
        return Stream.of(named("tenant", names), named("label", others))
                .flatMap(Optional::stream)
                .collect(joining(" and "));
    }

    private static Optional<String> named(String noun, Collection<?> items) {
        return items.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        "the "
                                + noun
                                + (items.size() > 1 ? "s " : " ")
                                + Phrases.some(items, NAMED, ", "));
    }

    /** Names a LAN between two of the parts, because the operator may have taken it for a trunk. */
    private String plainLan(List<Label> labels, List<Link> links) {
        Set<DeviceId> served = servedParts(labels);
        for (Link link : links) {
            List<Port> ports =
                    link.ports().stream()
                            .filter(port -> port.isUp() && !port.trunk().isCable())
                            .filter(
                                    port ->
                                            served.contains(
                                                    partOf(port.id().deviceId(), labels.get(0))))
                            .collect(toImmutableList());
            if (link.trunkEnds().isEmpty()
                    && ports.stream()
                                    .map(port -> partOf(port.id().deviceId(), labels.get(0)))
                                    .distinct()
                                    .count()
                            > 1) {
                return ". The LAN at "
                        + Phrases.some(ports, NAMED, ", ")
                        + " joins parts but is no trunk: join the switches by a direct cable,"
                        + " or give those ports the mode hybrid or trunk and, on OpenFlow switches, the wire adapter";
            }
        }
        return "";
    }
}
