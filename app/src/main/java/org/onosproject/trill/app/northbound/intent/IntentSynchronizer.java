package org.onosproject.trill.app.northbound.intent;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Table;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.intent.IntentData;
import org.onosproject.net.intent.IntentState;
import org.onosproject.net.intent.Key;
import org.onosproject.store.service.StorageException;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.TenantIntent;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.store.IntentReceipt;
import org.onosproject.trill.app.store.IntentReceipt.Outcome;

/**
 * Keeps ONOS's intents and the stored tenants in step, one key at a time, on the node that is the
 * key's master. The catalog is the truth, because it is durable and ONOS's intent store is not: a
 * request is written to it once, and the intent then shows what it holds. One queue runs every
 * method but {@link #reconcileSoon}.
 */
final class IntentSynchronizer {
    private static final long FIRST_RETRY = 20;
    private static final long LAST_RETRY = 2000;

    /**
     * An intent that is in step, and the version that its tenant then had. That is 0 if there was
     * none.
     */
    private static final class Known {
        final long intent;
        final long since;

        Known(long intent, long since) {
            this.intent = intent;
            this.since = since;
        }
    }

    final IntentStates states;

    private final TaskQueue queue;
    private final IntentTable table;
    private final CatalogService catalogs;
    private final TenantKeys keys;
    private final TenantWriter writer;
    private final Set<Key> queued = ConcurrentHashMap.newKeySet();

    /** By the tenant's name. Several applications can have an intent for one name. */
    private final Table<String, Key, Known> known = HashBasedTable.create();

    IntentSynchronizer(
            TaskQueue queue,
            IntentTable table,
            CatalogService catalogs,
            TenantService tenants,
            TenantKeys keys,
            TenantWriter writer) {
        this.queue = queue;
        this.table = table;
        this.catalogs = catalogs;
        this.keys = keys;
        this.writer = writer;
        states = new IntentStates(queue, table, catalogs, tenants, key -> retry(key, LAST_RETRY));
    }

    void reconcileSoon(Key key) {
        schedule(key, FIRST_RETRY);
    }

    /** Reconciles this node's intents: all, or only those that it has missed. */
    void reviewIntents(boolean all) {
        for (IntentData data : table.list(true)) {
            if (all
                    || (data.state() != IntentState.WITHDRAWN
                            && !known.contains(TenantRequest.name(data.key()), data.key()))) {
                reconcileSoon(data.key());
            }
        }
    }

    /** Reconciles whatever may be out of step with any tenant. It takes a short look at each. */
    void reviewTenants(Catalog catalog) {
        Set<String> names = new HashSet<>(known.rowKeySet());
        for (Map.Entry<String, TenantRecord> entry : catalog.tenants().entrySet()) {
            if (undamaged(() -> Optional.of(entry.getValue()))
                    .filter(record -> keys.needsIntent(record, catalog))
                    .isPresent()) {
                names.add(entry.getKey());
            }
        }
        names.forEach(name -> reviewTenant(name, catalog));
    }

    /** Reconciles whatever may be out of step with one tenant. */
    void reviewTenant(String name, Catalog catalog) {
        Optional<TenantRecord> record = undamaged(() -> catalog.tenant(name));
        known.row(name)
                .forEach(
                        (key, former) -> {
                            if (former.since != since(record)) {
                                reconcileSoon(key);
                            }
                        });
        record.filter(each -> keys.needsIntent(each, catalog))
                .map(keys::key)
                .filter(key -> !known.contains(name, key) && table.isMaster(key))
                .ifPresent(this::reconcileSoon);
    }

    /**
     * The status reports a damaged record, and it must not keep the other tenants from their
     * intents.
     */
    private static Optional<TenantRecord> undamaged(Supplier<Optional<TenantRecord>> read) {
        try {
            return read.get();
        } catch (InvalidConfigException e) {
            return Optional.empty();
        }
    }

    private static long since(Optional<TenantRecord> record) {
        return record.map(TenantRecord::since).orElse(0L);
    }

    private void schedule(Key key, long nextRetry) {
        if (queued.add(key)) {
            queue.execute(
                    () -> {
                        queued.remove(key);
                        try {
                            reconcile(key, nextRetry);
                        } catch (UnavailableException
                                | StorageException
                                | BusyException
                                | ConflictException e) {
                            retry(key, LAST_RETRY);
                        }
                    });
        }
    }

    private void retry(Key key, long delay) {
        queue.after(delay, () -> schedule(key, Math.min(2 * delay, LAST_RETRY)));
    }

    private void reconcile(Key key, long nextRetry) {
        if (table.isMaster(key) && table.isPending(key)) {
            retry(key, nextRetry);
            return;
        }
        states.forget(key);
        IntentData data = table.get(key);
        if (!table.isMaster(key)) {
            forget(key);
        } else if (data == null || TenantRequest.isLeftOver(data.intent())) {
            showStored(key, data, catalogs.catalog());
        } else if (!TenantRequest.isTenant(data.intent())) {
            forget(key);
        } else if (data.request() == IntentState.INSTALL_REQ) {
            install(data, TenantRequest.of(data.intent()));
        } else {
            withdraw(data, TenantRequest.of(data.intent()));
        }
    }

    private void install(IntentData data, TenantRequest request) {
        Key key = data.key();
        boolean installing = data.state() == IntentState.INSTALLING;
        Optional<IntentReceipt> receipt = writer.store(request, table.timeOf(data), installing);
        Catalog catalog = catalogs.catalog();
        Optional<TenantRecord> record = catalog.tenant(request.name());
        Optional<TenantRecord> owned = record.filter(each -> keys.owns(key, each));
        Known former = known.put(request.name(), key, new Known(request.id, since(record)));
        if (isReplaced(key, data)) {
            retry(key, FIRST_RETRY);
        } else if (IntentTable.hasStockRules(data)) {
            table.compileAgain(data);
        } else if (owned.isPresent() && request.describes(catalog)) {
            follow(data, owned.get());
        } else if (receipt.filter(
                        each ->
                                each.says(request.id, Outcome.REFUSED)
                                        && since(owned) <= each.version())
                .isPresent()) {
            table.setState(data, IntentState.FAILED);
        } else if (installing && !request.copy && (former == null || former.intent != request.id)) {
            writer.refuse(request, TenantWriter.OVERTAKEN);
            table.setState(data, IntentState.FAILED);
        } else {
            showStored(key, data, catalog);
        }
    }

    private void withdraw(IntentData data, TenantRequest request) {
        Key key = data.key();
        forget(key);
        long version = writer.remove(request, table.timeOf(data), record -> keys.owns(key, record));
        if (data.state() == IntentState.WITHDRAWN) {
            showStored(key, data, catalogs.catalog());
        } else if (data.state() != IntentState.WITHDRAWING || version == 0) {
            // The event of this state brings the key here again.
            table.setState(data, IntentState.WITHDRAWN);
        } else {
            states.awaitRemoval(data.intent(), version);
        }
    }

    /**
     * Gives a key a copy of its tenant. If it has no tenant, it is left with no intent, or with one
     * that a user has withdrawn.
     */
    private void showStored(Key key, @Nullable IntentData data, Catalog catalog) {
        boolean live = data != null && data.state() != IntentState.WITHDRAWN;
        TenantRecord record =
                catalog.tenant(TenantRequest.name(key))
                        .filter(
                                each ->
                                        keys.owns(key, each)
                                                && (data != null
                                                        || keys.needsIntent(each, catalog)))
                        .orElse(null);
        if (isReplaced(key, data)) {
            retry(key, FIRST_RETRY);
            return;
        }
        forget(key);
        if (record == null) {
            if (live) {
                table.retire(requireNonNull(data));
            }
            return;
        }
        TenantIntent copy = TenantIntent.copyOf(keys.application(record), record.request());
        table.put(
                copy,
                data,
                record.conflict() == null ? IntentState.INSTALLING : IntentState.FAILED);
        IntentData entered = table.get(key);
        if (entered != null
                && TenantRequest.isTenant(entered.intent())
                && TenantRequest.of(entered.intent()).id == copy.id().fingerprint()) {
            known.put(
                    record.request().name(),
                    key,
                    new Known(copy.id().fingerprint(), record.since()));
            follow(entered, record);
        } else {
            retry(key, LAST_RETRY);
        }
    }

    /** Whether a request has come since the intent was read. */
    private boolean isReplaced(Key key, @Nullable IntentData data) {
        return table.isPending(key) || !Objects.equals(table.get(key), data);
    }

    private void follow(IntentData data, TenantRecord record) {
        if (record.conflict() != null) {
            table.setState(data, IntentState.FAILED);
        } else {
            states.follow(data.intent());
        }
    }

    private void forget(Key key) {
        known.remove(TenantRequest.name(key), key);
    }
}
