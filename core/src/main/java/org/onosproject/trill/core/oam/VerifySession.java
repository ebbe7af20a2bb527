package org.onosproject.trill.core.oam;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.view.Deviation;
import org.onosproject.trill.api.view.FloodReceipt;
import org.onosproject.trill.api.view.FloodView;
import org.onosproject.trill.api.view.ImmutableFloodReceipt;
import org.onosproject.trill.api.view.ImmutableFloodView;
import org.onosproject.trill.api.view.ImmutableVerifyView;
import org.onosproject.trill.api.view.VerifyView;

/** Sends floods on a label's tree, and counts how often each reaches each endpoint's switch. */
public final class VerifySession extends Session {
    private final Label label;
    private final int size;
    private final List<PlannedFlood> floods;
    private final int switches;
    private final Places places;
    private final Consumer<VerifyView> done;
    private final FaultIsolation isolation;

    /**
     * The frame of each flood. A flood that misses an endpoint is sent once more, since congestion
     * may have dropped it.
     */
    private final List<Transaction> frames = new ArrayList<>();

    private final Map<Transaction, Transaction> repeats = new LinkedHashMap<>();
    private int rounds;

    /** The number of switches is that of those from which a flood could have been sent. */
    public VerifySession(
            Label label,
            int size,
            List<PlannedFlood> floods,
            int switches,
            SwitchFlows switchFlows,
            Places places,
            Consumer<VerifyView> done) {
        this.label = label;
        this.size = size;
        this.floods = floods;
        this.switches = switches;
        this.places = places;
        this.done = done;
        isolation = new FaultIsolation(switchFlows, places, size);
    }

    @Override
    List<Transaction> nextRound() {
        switch (++rounds) {
            case 1:
                floods.forEach(flood -> frames.add(flood.flow().one()));
                return ImmutableList.copyOf(frames);
            case 2:
                frames.stream()
                        .filter(frame -> !frame.isAnswered())
                        .forEach(frame -> repeats.put(frame, frame.repeated()));
                return ImmutableList.copyOf(
                        Iterables.concat(repeats.values(), isolation.testTrunks(frames)));
            default:
                return List.of();
        }
    }

    @Override
    void finish() {
        List<Transaction> counted =
                Lists.transform(
                        frames,
                        frame -> frame.isAnswered() ? frame : repeats.getOrDefault(frame, frame));
        List<Deviation> differences = new ArrayList<>(isolation.deviations(counted, counted));
        // In a campus that is split, each part misses the others. Only those outside the largest
        // are named.
        Collections.min(floods, Comparator.comparingInt(flood -> flood.cutOff().size()))
                .cutOff()
                .forEach((at, reason) -> differences.add(places.at(at.port(), reason)));
        List<FloodView> views =
                Streams.zip(floods.stream(), counted.stream(), this::view)
                        .collect(toImmutableList());
        done.accept(
                ImmutableVerifyView.builder()
                        .ok(
                                differences.isEmpty()
                                        && counted.stream().allMatch(Transaction::isAnswered))
                        .summary(
                                summary(views)
                                        + (differences.isEmpty()
                                                ? ""
                                                : "; " + differences.get(0).message()))
                        .label(label)
                        .size(size)
                        .floods(views)
                        .differences(differences)
                        .build());
    }

    private String summary(List<FloodView> views) {
        long sound =
                views.stream()
                        .filter(
                                flood ->
                                        flood.endpoints().stream()
                                                .allMatch(at -> at.copies() == at.expected()))
                        .count();
        return sound
                + " of "
                + views.size()
                + " floods reached every other endpoint once"
                + (switches > views.size()
                        ? "; " + (switches - views.size()) + " more switches sent none"
                        : "");
    }

    private FloodView view(PlannedFlood flood, Transaction frame) {
        ImmutableFloodView.Builder view =
                ImmutableFloodView.builder()
                        .port(flood.origin().port())
                        .portName(places.name(flood.origin().port()))
                        .vlan(flood.origin().vlan())
                        .hops(
                                Lists.transform(
                                        frame.hops(), hop -> places.view(hop, frame.copies(hop))));
        flood.receivers()
                .forEach(
                        at ->
                                view.addEndpoints(
                                        receipt(at, frame.answers().count(at.port().deviceId()))));
        flood.cutOff().keySet().forEach(at -> view.addEndpoints(receipt(at, 0)));
        return view.build();
    }

    private FloodReceipt receipt(Endpoint at, int copies) {
        return ImmutableFloodReceipt.builder()
                .port(at.port())
                .portName(places.name(at.port()))
                .vlan(at.vlan())
                .expected(1)
                .copies(copies)
                .build();
    }
}
