package org.onosproject.trill.app.northbound.intent;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Streams;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.intent.FlowRuleIntent;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.IntentData;
import org.onosproject.net.intent.IntentState;
import org.onosproject.net.intent.IntentStore;
import org.onosproject.net.intent.Key;
import org.onosproject.net.intent.PathIntent;
import org.onosproject.store.service.WallClockTimestamp;
import org.onosproject.trill.api.TenantIntent;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * The tenants' intents in ONOS's intent store. It writes their states directly, and under versions
 * that are as old as they can be. A request through {@code IntentService} would replace one that a
 * user has just made on another node.
 */
final class IntentTable {
    /** A user's request reaches its key's master within this time. */
    private static final long TRANSIT = 2000;

    private final IntentStore store;
    private final Threads threads;
    private final NodeId node;
    private final boolean clustered;

    IntentTable(IntentStore store, Threads threads, NodeId node, boolean clustered) {
        this.store = store;
        this.threads = threads;
        this.node = node;
        this.clustered = clustered;
    }

    /** What a tenant's intent compiles to. It has a class that ONOS can replicate, and no rules. */
    static List<Intent> installables(Intent intent) {
        return ImmutableList.of(
                new FlowRuleIntent(
                        intent.appId(),
                        intent.key(),
                        ImmutableList.of(),
                        ImmutableList.of(),
                        PathIntent.ProtectionType.PRIMARY,
                        null));
    }

    /**
     * Whether ONOS's own compiler has made rules of the intent, at a time when it was in our place.
     */
    static boolean hasStockRules(IntentData data) {
        return !data.installables().stream()
                .allMatch(
                        each ->
                                each instanceof FlowRuleIntent
                                        && ((FlowRuleIntent) each).flowRules().isEmpty());
    }

    /** The intent that the store is to hold for this one. */
    Intent storable(Intent intent) {
        return clustered && intent instanceof TenantIntent
                ? StandIn.replace((TenantIntent) intent)
                : intent;
    }

    boolean isMaster(Key key) {
        return store.isMaster(key);
    }

    /**
     * Whether ONOS has a request for the key that it has not finished compiling. A purge does not
     * count, because one that comes too early stays pending.
     */
    boolean isPending(Key key) {
        IntentData pending = store.getPendingData(key);
        return pending != null && pending.request() != IntentState.PURGE_REQ;
    }

    @Nullable IntentData get(Key key) {
        return store.getIntentData(key);
    }

    /** The tenants' intents, or only those of which this node is the master. */
    List<IntentData> list(boolean local) {
        return Streams.stream(store.getIntentData(local, 0))
                .filter(
                        data ->
                                TenantRequest.isTenant(data.intent())
                                        || TenantRequest.isLeftOver(data.intent()))
                .collect(toImmutableList());
    }

    /**
     * When the request was made, on the clock of the history. That clock does not follow the
     * system's when it is set back.
     */
    long timeOf(IntentData data) {
        return millis(data)
                + Math.max(0, threads.wallTime() - new WallClockTimestamp().unixTimestamp());
    }

    private static long millis(IntentData data) {
        return ((WallClockTimestamp) data.version()).unixTimestamp();
    }

    void setState(IntentData data, IntentState state) {
        if (clustered
                && data.intent() instanceof TenantIntent
                && data.request() == IntentState.INSTALL_REQ) {
            // It was submitted before the application had started.
            put(data.intent(), data, state);
        } else if (data.state() != state) {
            write(data, state);
        }
    }

    /**
     * Enters an intent in the place of another, or of none. The store ignores it if a later one has
     * just been purged.
     */
    void put(Intent intent, @Nullable IntentData former, IntentState state) {
        write(after(former, IntentData.submit(storable(intent))), state);
    }

    /** Withdraws and purges an intent that has no tenant any more. */
    void retire(IntentData data) {
        IntentData withdrawn =
                IntentData.nextState(
                        after(data, IntentData.withdraw(data.intent())), IntentState.WITHDRAWN);
        store.write(withdrawn);
        store.write(IntentData.nextState(withdrawn, IntentState.PURGE_REQ));
    }

    void compileAgain(IntentData data) {
        store.addPending(IntentData.submit(data.intent()));
    }

    private IntentData after(@Nullable IntentData former, IntentData request) {
        long version =
                former != null
                        ? millis(former) + 1
                        : Math.min(threads.wallTime(), new WallClockTimestamp().unixTimestamp())
                                - TRANSIT;
        return IntentData.assign(request, new WallClockTimestamp(version), node);
    }

    /**
     * A FAILED intent keeps its installable, so that ONOS leaves it WITHDRAWING until its tenant is
     * gone.
     */
    private void write(IntentData data, IntentState state) {
        List<Intent> installables =
                state == IntentState.WITHDRAWN ? List.of() : installables(data.intent());
        store.write(IntentData.nextState(IntentData.compiled(data, installables), state));
    }
}
