package org.onosproject.trill.core.oam;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Collections2;
import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import com.google.common.collect.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.view.Deviation;
import org.onosproject.trill.api.view.PingRequest;

/**
 * Names the places at which frames departed from the plan. A lost frame shows only where it was
 * last seen. So further frames test each trunk that leads on from there, and tell a faulty trunk
 * from a faulty rule.
 */
final class FaultIsolation {
    private static final int MAX_TESTED_TRUNKS = 32;
    private static final int FRAMES_PER_TEST = 2;

    private final SwitchFlows switchFlows;
    private final Places places;
    private final int size;

    /** The tests of each trunk, by the size of their frames. */
    private final Table<Crossing, Integer, List<Transaction>> tests = HashBasedTable.create();

    FaultIsolation(SwitchFlows switchFlows, Places places, int size) {
        this.switchFlows = switchFlows;
        this.places = places;
        this.size = size;
    }

    /** The trunks on which the frame may have been lost. */
    static Set<Crossing> suspects(Transaction frame) {
        Set<DeviceId> reached = frame.reached();
        Set<Crossing> untaken =
                Sets.filter(frame.plan.hops(), hop -> !reached.contains(hop.receiver()));
        Set<DeviceId> leading = Search.upstream(frame.missed(), untaken);
        Set<Crossing> suspects =
                untaken.stream()
                        .filter(
                                hop ->
                                        reached.contains(hop.sender())
                                                && leading.contains(hop.receiver()))
                        .collect(toImmutableSet());
        if (frame.plan.toAll()) {
            return suspects;
        }
        // A switch that passed the frame on has not lost it on its other equal-cost trunks.
        Set<DeviceId> passedOn =
                Sets.intersection(frame.plan.hopsToTargets(), Set.copyOf(frame.hops())).stream()
                        .map(Crossing::sender)
                        .collect(toImmutableSet());
        return suspects.stream()
                .filter(hop -> !passedOn.contains(hop.sender()))
                .collect(toImmutableSet());
    }

    List<Transaction> testTrunks(List<Transaction> frames) {
        frames.stream()
                .flatMap(frame -> suspects(frame).stream())
                .filter(hop -> !hop.foreign())
                .distinct()
                .limit(MAX_TESTED_TRUNKS)
                .forEach(
                        hop ->
                                IntStream.of(PingRequest.MIN_SIZE, size)
                                        .forEach(bytes -> addTest(hop, bytes)));
        return tests.values().stream().flatMap(List::stream).collect(toImmutableList());
    }

    private void addTest(Crossing hop, int bytes) {
        switchFlows
                .across(hop, bytes)
                .ifPresent(
                        flow ->
                                tests.put(
                                        hop,
                                        bytes,
                                        Stream.generate(flow::one)
                                                .limit(FRAMES_PER_TEST)
                                                .collect(toImmutableList())));
    }

    /**
     * Each place is named once.
     *
     * @param alike all the session's frames that followed the switches' rules. A trunk that one of
     *     them crossed works.
     */
    List<Deviation> deviations(List<Transaction> frames, List<Transaction> alike) {
        Set<Crossing> working =
                alike.stream().flatMap(frame -> frame.hops().stream()).collect(toImmutableSet());
        Map<List<?>, Deviation> byPlace = new LinkedHashMap<>();
        for (Transaction frame : frames) {
            deviations(frame, working)
                    .forEach(
                            found ->
                                    byPlace.putIfAbsent(
                                            Arrays.asList(found.device(), found.port()), found));
        }
        return List.copyOf(byPlace.values());
    }

    private List<Deviation> deviations(Transaction frame, Set<Crossing> working) {
        List<Crossing> hops = frame.hops();
        Optional<Crossing> astray =
                hops.stream().filter(hop -> !frame.plan.hops().contains(hop)).findFirst();
        // A foreign RBridge need not prune a flood, so a copy that does no harm is no finding.
        if (frame.unpredicted().isPresent() && (astray.isPresent() || !frame.isComplete())) {
            return List.of(
                    places.at(
                            frame.unpredicted().get(),
                            "a foreign RBridge returns frames here, and the link-state database predicts another way"));
        }
        if (astray.isPresent()) {
            return List.of(
                    places.at(
                            astray.get(),
                            "frames cross this trunk, and the plan does not send them there"));
        }
        List<Deviation> found = new ArrayList<>(duplicates(frame, hops));
        Set<DeviceId> reached = frame.reached();
        Set<DeviceId> explained = new HashSet<>();
        for (DeviceId target : frame.missed()) {
            if (!places.isConnected(target)) {
                found.add(places.at(target, "the switch is not connected, so it cannot answer"));
                explained.add(target);
            } else if (reached.contains(target)) {
                found.add(
                        places.at(
                                target,
                                target.equals(frame.plan.origin())
                                        ? "frames enter this switch, and its rules drop them"
                                        : "frames arrive at this switch, and its rules drop them"));
                explained.add(target);
            }
        }
        Multimaps.index(
                        suspects(frame).stream()
                                .filter(
                                        hop ->
                                                !explained.contains(hop.sender())
                                                        && !explained.contains(hop.receiver()))
                                .iterator(),
                        Crossing::sender)
                .asMap()
                .values()
                .forEach(
                        choices ->
                                found.addAll(
                                        frame.plan.toAll()
                                                ? losses(choices, working)
                                                : lossOnOne(choices, working)));
        return found;
    }

    /**
     * Names the first trunk that carried the frame twice, or else each switch that answered twice.
     */
    private List<Deviation> duplicates(Transaction frame, List<Crossing> hops) {
        List<Deviation> twice =
                frame.answers().entrySet().stream()
                        .filter(answer -> answer.getCount() > 1)
                        .map(
                                answer ->
                                        places.at(
                                                answer.getElement(),
                                                "one frame arrives "
                                                        + answer.getCount()
                                                        + " times"))
                        .collect(toImmutableList());
        // Serial unicast sends several copies over one trunk, each to another switch.
        return hops.stream()
                .filter(hop -> !twice.isEmpty() && frame.copies(hop) > 1)
                .findFirst()
                .map(
                        hop ->
                                List.of(
                                        places.at(
                                                hop,
                                                "one frame crosses this trunk "
                                                        + frame.copies(hop)
                                                        + " times")))
                .orElse(twice);
    }

    /** The frame should have taken one of these trunks, which all leave one switch. */
    private List<Deviation> lossOnOne(Collection<Crossing> choices, Set<Crossing> working) {
        Collection<Crossing> faulty = Collections2.filter(choices, hop -> fails(hop, size));
        if (!faulty.isEmpty() || choices.size() == 1) {
            return losses(faulty.isEmpty() ? choices : faulty, working);
        }
        Collection<Crossing> unused = Collections2.filter(choices, hop -> !working.contains(hop));
        // Ways through foreign RBridges that end at one port cannot be told apart.
        if (!unused.isEmpty()
                && unused.size() < choices.size()
                && unused.stream().noneMatch(Crossing::foreign)) {
            return losses(unused, working);
        }
        return List.of(
                places.at(
                        choices.iterator().next().sender(),
                        "frames are last seen here, and are lost on the way to "
                                + choices.stream()
                                        .map(hop -> places.text(hop.in()))
                                        .collect(joining(" or "))));
    }

    private List<Deviation> losses(Collection<Crossing> hops, Set<Crossing> working) {
        return hops.stream()
                .map(hop -> places.at(hop, cause(hop, working)))
                .collect(toImmutableList());
    }

    private String cause(Crossing hop, Set<Crossing> working) {
        if (hop.foreign()) {
            return "frames are lost between these ports, on the way through foreign RBridges, which report none";
        }
        if (!tests.containsRow(hop)) {
            return "frames are lost here";
        }
        if (working.contains(hop)) {
            return "some frames are lost here, and others cross";
        }
        if (fails(hop, PingRequest.MIN_SIZE)) {
            return "no frame crosses this trunk";
        }
        return fails(hop, size)
                ? "this trunk drops packets of " + size + " bytes, and carries small ones"
                : "these frames are lost here. The trunk carries others, so the rules at one of its ends drop them";
    }

    private boolean fails(Crossing hop, int bytes) {
        List<Transaction> frames = tests.get(hop, bytes);
        return frames != null && frames.stream().allMatch(frame -> frame.copies(hop) == 0);
    }
}
