package org.onosproject.trill.app.northbound.intent;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.onosproject.cluster.ClusterMetadata;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.CoreService;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.IntentData;
import org.onosproject.net.intent.IntentEvent;
import org.onosproject.net.intent.IntentExtensionService;
import org.onosproject.net.intent.IntentInstallCoordinator;
import org.onosproject.net.intent.IntentStore;
import org.onosproject.net.intent.Key;
import org.onosproject.store.service.StorageException;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.StreamItem;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.IntentReceipts;

/**
 * Joins the tenants to ONOS's intent framework, and tells {@link IntentSynchronizer} what has
 * changed on either side.
 */
public final class TenantIntents implements AutoCloseable {
    /** Changes that come within this time of each other are read together. */
    private static final long FOLLOW_PAUSE = 200;

    private static final Duration FOLLOW_TIMEOUT = Duration.ofSeconds(60);
    private static final long REGISTER_INTERVAL = 1000;
    private static final long REVIEW_DELAY = 1000;
    private static final long REVIEW_INTERVAL = 30_000;
    private static final Duration RECEIPT_LIFE = Duration.ofDays(7);
    private static final Duration EXPIRY_INTERVAL = Duration.ofHours(6);

    /** After these, a tenant may have another state although it has not changed. */
    private static final ImmutableSet<EventView.Kind> STATE_EVENTS =
            ImmutableSet.of(
                    EventView.Kind.RBRIDGE,
                    EventView.Kind.TRUNK,
                    EventView.Kind.CONFLICT,
                    EventView.Kind.LIMIT,
                    EventView.Kind.LEADER,
                    EventView.Kind.PORT);

    /** The parts of ONOS that intents need. */
    public static final class Framework {
        final CoreService core;
        final IntentStore store;
        final IntentExtensionService extensions;
        final IntentInstallCoordinator coordinator;
        final ClusterMetadata cluster;
        final NodeId node;

        public Framework(
                CoreService core,
                IntentStore store,
                IntentExtensionService extensions,
                IntentInstallCoordinator coordinator,
                ClusterMetadata cluster,
                NodeId node) {
            this.core = core;
            this.store = store;
            this.extensions = extensions;
            this.coordinator = coordinator;
            this.cluster = cluster;
            this.node = node;
        }
    }

    private final Threads threads;
    private final CatalogService catalogs;
    private final IntentReceipts receipts;
    private final TaskQueue queue;
    private final IntentTable table;
    private final TenantKeys keys;
    private final IntentSynchronizer synchronizer;
    private final IntentHandlers handlers;

    /** The master of this key removes old receipts. */
    private final Key expiryKey;

    private boolean showsAll;
    private boolean reviewDue;
    private boolean reviewsIntents;

    public TenantIntents(
            Threads threads,
            Framework onos,
            CatalogService catalogs,
            TenantService tenants,
            IntentReceipts receipts,
            EventLog events) {
        this.threads = threads;
        this.catalogs = catalogs;
        this.receipts = receipts;
        // The metadata decides, because the first node of a cluster is alone for a while.
        boolean clustered =
                !onos.cluster.getStorageNodes().isEmpty()
                        || onos.cluster.getControllerNodes().size() > 1;
        queue = threads.queue(Threads.Pool.IO);
        table = new IntentTable(onos.store, threads, onos.node, clustered);
        keys = new TenantKeys(onos.core, clustered);
        synchronizer =
                new IntentSynchronizer(
                        queue,
                        table,
                        catalogs,
                        tenants,
                        keys,
                        new TenantWriter(threads, catalogs, receipts, events));
        handlers =
                new IntentHandlers(
                        onos.extensions, onos.coordinator, table, synchronizer::reconcileSoon);
        expiryKey = Key.of("receipts", onos.core.registerApplication(TenantRequest.APPLICATION));
    }

    /** Whether an intent asks for a tenant, or shows one. */
    public static boolean isTenant(Intent intent) {
        return TenantRequest.isTenant(intent);
    }

    /** The intent that ONOS's store is to hold for one that is submitted. */
    public Intent storable(Intent intent) {
        return table.storable(intent);
    }

    public void start() {
        handlers.register();
        queue.execute(this::startFollowing);
        queue.repeat(
                REGISTER_INTERVAL,
                () -> {
                    if (handlers.register()) {
                        reviewSoon(true);
                    }
                });
        queue.repeat(REVIEW_INTERVAL, () -> synchronizer.reviewIntents(false));
        queue.after(
                EXPIRY_INTERVAL.toMillis(),
                () -> queue.repeat(EXPIRY_INTERVAL.toMillis(), this::expireReceipts));
        synchronizer.states.start();
    }

    /** ONOS calls no installer when it withdraws an intent that has no installables. */
    public void intentChanged(IntentEvent event) {
        if (event.type() == IntentEvent.Type.WITHDRAWN && isTenant(event.subject())) {
            synchronizer.reconcileSoon(event.subject().key());
        }
    }

    /** This node may have become the master of more keys. */
    public void mastersChanged() {
        queue.execute(() -> reviewSoon(true));
    }

    private void startFollowing() {
        try {
            follow(catalogs.streamPosition());
            reviewSoon(true);
        } catch (UnavailableException e) {
            queue.after(REVIEW_DELAY, this::startFollowing);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failure starts it again.
    private void follow(String position) {
        catalogs.follow(position, FOLLOW_TIMEOUT)
                .whenComplete(
                        (items, failure) -> {
                            if (failure != null) {
                                queue.after(REVIEW_DELAY, this::startFollowing);
                                return;
                            }
                            queue.execute(() -> take(items));
                            queue.after(
                                    FOLLOW_PAUSE,
                                    () ->
                                            follow(
                                                    items.isEmpty()
                                                            ? position
                                                            : Iterables.getLast(items).id()));
                        });
    }

    private void take(List<StreamItem> items) {
        Set<String> names = new LinkedHashSet<>();
        for (StreamItem item : items) {
            ChangeView change = item.change();
            EventView event = item.event();
            if (change != null) {
                names.addAll(change.tenants());
                if (change.tenantCount() > change.tenants().size()) {
                    reviewSoon(false);
                }
            }
            if ((change != null && change.config())
                    || (event != null && STATE_EVENTS.contains(event.kind()))) {
                synchronizer.states.surveySoon();
            }
        }
        if (!names.isEmpty()) {
            review(names);
        }
    }

    private void review(Set<String> names) {
        try {
            Catalog catalog = catalogs.catalog();
            names.forEach(name -> synchronizer.reviewTenant(name, catalog));
            if (!showsAll && keys.showsAll(catalog)) {
                reviewSoon(false);
            }
            showsAll = keys.showsAll(catalog);
        } catch (UnavailableException | StorageException e) {
            reviewSoon(false);
        }
    }

    /** A review looks at every tenant, so many causes share one. */
    private void reviewSoon(boolean intentsToo) {
        reviewsIntents |= intentsToo;
        if (!reviewDue) {
            reviewDue = true;
            queue.after(REVIEW_DELAY, this::reviewAll);
        }
    }

    private void reviewAll() {
        reviewDue = false;
        try {
            Catalog catalog = catalogs.catalog();
            if (reviewsIntents) {
                synchronizer.reviewIntents(true);
            }
            synchronizer.reviewTenants(catalog);
            showsAll = keys.showsAll(catalog);
            reviewsIntents = false;
        } catch (UnavailableException | StorageException e) {
            reviewSoon(false);
        }
    }

    private void expireReceipts() {
        if (table.isMaster(expiryKey)) {
            receipts.removeBefore(
                    threads.wallTime() - RECEIPT_LIFE.toMillis(),
                    table.list(false).stream().map(IntentData::key).collect(toImmutableSet()));
        }
    }

    /** Withdraws nothing: the tenants keep forwarding, as the rest of the campus does. */
    @Override
    public void close() {
        handlers.close();
        queue.close();
    }
}
