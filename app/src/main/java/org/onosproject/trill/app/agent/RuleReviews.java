package org.onosproject.trill.app.agent;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.trill.app.compat.Listing;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.reconcile.Installer;
import org.onosproject.trill.dataplane.reconcile.Review;
import org.onosproject.trill.dataplane.spi.Pipeline;

/**
 * Compares one switch's rules with a listing of its tables from time to time, and reads their
 * counters. The listing is made on another thread and compared in slices, so that no update waits
 * for it all.
 */
final class RuleReviews {
    private static final long MIN_INTERVAL = 2000;

    /** The interval is a millisecond for every so many rules. */
    private static final int RULES_PER_MILLISECOND = 5;

    private static final int SLICE = 1024;

    private final DeviceId device;
    private final SwitchTables tables;
    private final Pipeline pipeline;
    private final CounterReporter counters;
    private final SessionWorker worker;
    private final List<Station> active = new ArrayList<>();
    private ImmutableMap<String, Long> drops = ImmutableMap.of();
    private OtherRules others = OtherRules.NONE;
    private boolean underWay;
    private boolean hastened;
    private long began = Long.MIN_VALUE;
    private long next;

    RuleReviews(
            DeviceId device,
            SwitchTables tables,
            Pipeline pipeline,
            CounterReporter counters,
            SessionWorker worker) {
        this.device = device;
        this.tables = tables;
        this.pipeline = pipeline;
        this.counters = counters;
        this.worker = worker;
    }

    /** The frames that the pipeline's own rules have dropped, by reason. */
    ImmutableMap<String, Long> drops() {
        return drops;
    }

    OtherRules others() {
        return others;
    }

    /** The local stations that have been found to send frames since the last call. */
    List<Station> takeActive() {
        List<Station> taken = List.copyOf(active);
        active.clear();
        return taken;
    }

    /** The tables may hold a rule that the installer does not know. */
    void hasten() {
        hastened = true;
    }

    /**
     * @param done is given the number of our rules in the listing
     */
    void startIfDue(Installer installer, IntConsumer done) {
        if (underWay || (!hastened && (worker.now() < next || tables.isUnchangedSince(began)))) {
            return;
        }
        underWay = true;
        hastened = false;
        began = worker.now();
        Review review = installer.startReview();
        worker.fetch(
                () -> {
                    Listing listing = tables.list();
                    return Map.entry(listing, drops(listing.ours()));
                },
                listed -> {
                    List<FlowEntry> ours = listed.getKey().ours();
                    int rules = ours.size();
                    drops = listed.getValue();
                    others = OtherRules.of(device, pipeline, listed.getKey());
                    compare(
                            review,
                            Lists.partition(ours, SLICE).iterator(),
                            () -> {
                                finish(installer, review, rules);
                                done.accept(rules);
                            });
                });
    }

    private void compare(Review review, Iterator<List<FlowEntry>> slices, Runnable then) {
        if (slices.hasNext()) {
            review.compare(slices.next());
        }
        if (slices.hasNext()) {
            worker.post(() -> compare(review, slices, then));
        } else {
            then.run();
        }
    }

    private void finish(Installer installer, Review review, int rules) {
        long now = worker.now();
        active.addAll(review.finish());
        installer.counters().ifPresent(reader -> counters.rulesRead(reader, now));
        underWay = false;
        next = now + Math.max(MIN_INTERVAL, rules / RULES_PER_MILLISECOND);
    }

    private ImmutableMap<String, Long> drops(List<FlowEntry> ours) {
        Map<String, Long> counts = new TreeMap<>();
        for (FlowEntry entry : ours) {
            if (entry.packets() > 0) {
                pipeline.dropsCountedBy(entry)
                        .ifPresent(reason -> counts.merge(reason, entry.packets(), Long::sum));
            }
        }
        return ImmutableMap.copyOf(counts);
    }
}
