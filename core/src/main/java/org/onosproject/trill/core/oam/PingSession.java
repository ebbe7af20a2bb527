package org.onosproject.trill.core.oam;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.view.Deviation;
import org.onosproject.trill.api.view.ImmutablePingPath;
import org.onosproject.trill.api.view.ImmutablePingView;
import org.onosproject.trill.api.view.PingPath;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.PingView;

/** A ping, which traces the path of each of its frames. */
public final class PingSession extends Session {
    /**
     * So many switches may send frames of their own, to reach the trunks that the flow's frames did
     * not.
     */
    private static final int MAX_FURTHER_ORIGINS = 32;

    private final PingRequest request;
    private final Flow flow;
    private final ImmutablePingView.Builder view;
    private final SwitchFlows switchFlows;
    private final Places places;
    private final Consumer<PingView> done;
    private final FaultIsolation isolation;

    /** With all paths, the routes to each switch at which the flow may end. */
    private final List<PlannedPath> routes;

    private final List<Transaction> frames = new ArrayList<>();

    /** Frames that only show which of a switch's equal-cost trunks work. */
    private final List<Transaction> otherHashes = new ArrayList<>();

    private final Queue<Supplier<List<Transaction>>> rounds =
            new ArrayDeque<>(List.of(this::flowFrames, this::otherPaths, this::isolate));

    public PingSession(
            PingRequest request,
            @Nullable Label label,
            Flow flow,
            SwitchFlows switchFlows,
            Places places,
            Consumer<PingView> done) {
        this.request = request;
        this.flow = flow;
        this.switchFlows = switchFlows;
        this.places = places;
        this.done = done;
        view = ImmutablePingView.builder().label(label).size(flow.size());
        isolation = new FaultIsolation(switchFlows, places, flow.size());
        routes =
                flow.plan.targets().stream()
                        .filter(target -> request.allPaths() && !target.equals(flow.plan.origin()))
                        .map(target -> switchFlows.route(flow.plan.origin(), target))
                        .collect(toImmutableList());
    }

    @Override
    List<Transaction> nextRound() {
        List<Transaction> next = List.of();
        while (next.isEmpty() && !rounds.isEmpty()) {
            next = rounds.remove().get();
        }
        return next;
    }

    private List<Transaction> flowFrames() {
        for (int i = 0; i < request.count(); i++) {
            frames.addAll(request.allPaths() ? flow.withEachHash() : List.of(flow.one()));
        }
        return List.copyOf(frames);
    }

    /**
     * One flow hash has eight values. Where there are more paths, the switches on the way send
     * frames too.
     */
    private List<Transaction> otherPaths() {
        Set<Crossing> tried = tried();
        List<Transaction> added =
                routes.stream()
                        .flatMap(
                                route ->
                                        route.hops().stream()
                                                .filter(hop -> !tried.contains(hop))
                                                .map(Crossing::sender)
                                                .distinct()
                                                .map(
                                                        sender ->
                                                                switchFlows.route(
                                                                        sender,
                                                                        Iterables.getOnlyElement(
                                                                                route.targets()))))
                        .limit(MAX_FURTHER_ORIGINS)
                        .flatMap(
                                route ->
                                        switchFlows
                                                .routed(route, request.priority(), flow.size())
                                                .stream())
                        .flatMap(further -> further.withEachHash().stream())
                        .collect(toImmutableList());
        frames.addAll(added);
        return added;
    }

    private Set<Crossing> tried() {
        return frames.stream()
                .flatMap(
                        frame ->
                                Stream.concat(
                                        frame.hops().stream(),
                                        FaultIsolation.suspects(frame).stream()))
                .collect(toImmutableSet());
    }

    private List<Transaction> isolate() {
        if (!request.allPaths()
                && frames.stream().anyMatch(frame -> FaultIsolation.suspects(frame).size() > 1)) {
            otherHashes.addAll(flow.withEachHash());
        }
        return ImmutableList.copyOf(Iterables.concat(isolation.testTrunks(frames), otherHashes));
    }

    @Override
    void finish() {
        List<Deviation> differences =
                isolation.deviations(
                        frames, ImmutableList.copyOf(Iterables.concat(frames, otherHashes)));
        Set<Crossing> planned =
                Stream.concat(Stream.of(flow.plan), routes.stream())
                        .flatMap(path -> path.hopsToTargets().stream())
                        .collect(toImmutableSet());
        List<PingPath> paths =
                Multimaps.index(frames, frame -> List.of(frame.plan.origin(), shownHops(frame)))
                        .asMap()
                        .values()
                        .stream()
                        .map(this::path)
                        .collect(toImmutableList());
        int answered = paths.stream().mapToInt(PingPath::answered).sum();
        int untried = request.allPaths() ? Sets.difference(planned, tried()).size() : 0;
        String summary =
                answered
                        + " of "
                        + frames.size()
                        + " frames arrived"
                        + (!differences.isEmpty()
                                ? "; " + differences.get(0).message()
                                : paths.size() > 1 ? ", by " + paths.size() + " paths" : "")
                        + (planned.stream().anyMatch(Crossing::foreign)
                                ? "; foreign RBridges on the way are not shown"
                                : "")
                        + (untried > 0
                                ? "; no frame took "
                                        + untried
                                        + " of the "
                                        + planned.size()
                                        + " trunks"
                                : "");
        done.accept(
                view.ok(differences.isEmpty() && answered == frames.size())
                        .summary(summary)
                        .sent(frames.size())
                        .answered(answered)
                        .paths(paths)
                        .differences(differences)
                        .planned(Iterables.transform(planned, hop -> places.view(hop, 1)))
                        .build());
    }

    /**
     * A frame for an unknown station is flooded. The branches that lead elsewhere are not its path.
     */
    private static List<Crossing> shownHops(Transaction frame) {
        Set<Crossing> elsewhere = Sets.difference(frame.plan.hops(), frame.plan.hopsToTargets());
        return frame.hops().stream()
                .filter(hop -> !elsewhere.contains(hop))
                .collect(toImmutableList());
    }

    private PingPath path(Collection<Transaction> alike) {
        Transaction first = alike.iterator().next();
        return ImmutablePingPath.builder()
                .origin(first.plan.origin())
                .hops(
                        Lists.transform(
                                shownHops(first),
                                hop ->
                                        places.view(
                                                hop,
                                                alike.stream()
                                                        .mapToInt(frame -> frame.copies(hop))
                                                        .sum())))
                .sent(alike.size())
                .answered((int) alike.stream().filter(Transaction::isAnswered).count())
                .millis(
                        alike.stream()
                                .map(Transaction::millis)
                                .filter(Objects::nonNull)
                                .min(Comparator.naturalOrder())
                                .orElse(null))
                .build();
    }
}
