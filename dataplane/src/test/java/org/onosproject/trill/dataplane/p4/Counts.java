package org.onosproject.trill.dataplane.p4;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Tally;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedSwitch;
import org.onosproject.trill.dataplane.p4.bmv2.TableEntry;
import org.onosproject.trill.dataplane.spi.ImmutableRules;
import org.onosproject.trill.dataplane.spi.Limit;
import org.onosproject.trill.dataplane.spi.Rules;

/** What the counters of both data planes have counted since they were last read. */
final class Counts {
    private final List<Counter> openFlow = new ArrayList<>();
    private final List<Counter> p4 = new ArrayList<>();
    private final SimulatedCampus campus;

    /** The counts of one data plane. */
    static final class Reading {
        /** The copies that left by gates, by label. */
        final Map<Label, Integer> out = new HashMap<>();

        /** A line for each other frame that a switch counted. */
        final List<String> tallies = new ArrayList<>();

        /** A line for each frame that kept a station from ageing. */
        final List<String> activity = new ArrayList<>();

        boolean dropped;

        private void add(DeviceId device, Tally tally) {
            dropped |= tally.kind() == Tally.Kind.DROPPED;
            if (tally.kind() == Tally.Kind.OUT) {
                out.merge(tally.label(), tally.copies(), Integer::sum);
                out.remove(tally.label(), 0);
            } else {
                tallies.add(device + " counts " + tally);
            }
        }
    }

    private static final class Counter {
        final LongSupplier frames;
        final Consumer<Reading> meaning;
        long seen;

        Counter(LongSupplier frames, Consumer<Reading> meaning) {
            this.frames = frames;
            this.meaning = meaning;
        }
    }

    Counts(SimulatedCampus campus) {
        this.campus = campus;
    }

    void watch(P4Switch twin, List<PlanEntry> plan) {
        SimulatedSwitch simulated = campus.switches.get(twin.device());
        Map<PlanKey, Rules> translated = new LinkedHashMap<>();
        for (PlanEntry entry : plan) {
            Rules rules = SimulatedSwitch.PIPELINE.translate(entry, simulated);
            // The simulated switch names the limits of these rules, as it does those of meters.
            translated.put(
                    entry.key(),
                    ImmutableRules.copyOf(rules)
                            .withTallies(
                                    Maps.filterKeys(
                                            rules.tallies(),
                                            rule -> !rules.drops().containsKey(rule))));
        }
        watch(twin.device(), translated, rule -> () -> simulated.hits.count(rule), openFlow);
        watch(twin.device(), twin.rules, rule -> framesOf(twin.entries.get(rule)), p4);
    }

    Reading ofOpenFlow() {
        Reading reading = read(openFlow);
        campus.switches.forEach(
                (device, each) -> {
                    each.droppedBy.forEach(
                            name -> reading.add(device, Limit.named(name).orElseThrow().tally()));
                    each.droppedBy.clear();
                });
        return reading;
    }

    Reading ofP4() {
        return read(p4);
    }

    private static LongSupplier framesOf(@Nullable TableEntry entry) {
        return entry == null ? () -> 0 : entry::frames;
    }

    private static void watch(
            DeviceId device,
            Map<PlanKey, Rules> plan,
            Function<FlowRule, LongSupplier> frames,
            List<Counter> counters) {
        Map<FlowRule, Tally> tallies = new HashMap<>();
        plan.forEach(
                (key, rules) -> {
                    tallies.putAll(rules.tallies());
                    for (FlowRule rule : rules.activity()) {
                        counters.add(
                                new Counter(
                                        frames.apply(rule),
                                        reading -> reading.activity.add(device + " hears " + key)));
                    }
                });
        tallies.forEach(
                (rule, tally) ->
                        counters.add(
                                new Counter(
                                        frames.apply(rule),
                                        reading -> reading.add(device, tally))));
    }

    private static Reading read(List<Counter> counters) {
        Reading reading = new Reading();
        for (Counter counter : counters) {
            for (long now = counter.frames.getAsLong(); counter.seen < now; counter.seen++) {
                counter.meaning.accept(reading);
            }
        }
        return reading;
    }
}
