package org.onosproject.trill.app.compat;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.dataplane.spi.Pipeline;

/**
 * Empties ONOS's flow store of a switch before its next poll can put an old gate back. Only a purge
 * works at once and without a master. It takes the rules of other applications too, so those are
 * kept here and given back. One thread at a time may call it.
 */
@Workaround(versions = "2.5 to 2.7")
public final class FlowStorePurge implements AutoCloseable {
    /**
     * ONOS may ask a dead master for the entries. Those that the switch holds are found again
     * anyway.
     */
    private static final long LIST_WITHIN = 50;

    private static final int LISTINGS = 8;

    private final Threads threads;
    private final FlowRuleService flows;
    private final FlowStoreAccess store;
    private final TaskQueue listings;
    private final ListMultimap<DeviceId, FlowEntry> others = ArrayListMultimap.create();

    public FlowStorePurge(Threads threads, FlowRuleService flows, FlowStoreAccess store) {
        this.threads = threads;
        this.flows = flows;
        this.store = store;
        listings = threads.queue(Threads.Pool.IO, LISTINGS);
    }

    public void purge(DeviceId device, Pipeline pipeline) {
        FlowStoreAccess.Entries entries = store.of(device, pipeline, () -> true);
        CompletableFuture<Collection<FlowEntry>> listing =
                CompletableFuture.<Collection<FlowEntry>>supplyAsync(
                                () -> entries.list().others().values(), listings)
                        .exceptionally(failure -> List.of());
        threads.after(LIST_WITHIN, () -> listing.complete(List.of()));
        Collection<FlowEntry> listed = threads.await(listing);
        flows.purgeFlowRules(device);
        listed.stream().filter(FlowEntry::isPermanent).forEach(others.get(device)::add);
    }

    /** The switch has left the campus, and holds none of our rules. */
    public void left(DeviceId device) {
        store.forgetRemoved(device);
    }

    /** The permanent rules of other applications that purges have taken. */
    public List<FlowEntry> takeOthers(DeviceId device) {
        return others.removeAll(device);
    }

    /**
     * Keeps no entries of another node's switch, since they would be old when this node took over.
     * ONOS sends copies whenever the master does not {@linkplain FlowBackups#withhold withhold}
     * them, as before the application has started there.
     */
    public void standBy(DeviceId device) {
        flows.purgeFlowRules(device);
        List<FlowEntry> taken = takeOthers(device);
        if (!taken.isEmpty()) {
            flows.applyFlowRules(taken.stream().map(DefaultFlowRule::new).toArray(FlowRule[]::new));
        }
    }

    @Override
    public void close() {
        listings.close();
    }
}
