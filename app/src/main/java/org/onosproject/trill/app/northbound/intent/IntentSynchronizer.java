package org.onosproject.trill.app.northbound.intent;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreService;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.IntentException;
import org.onosproject.net.intent.IntentService;
import org.onosproject.net.intent.IntentState;
import org.onosproject.net.intent.Key;
import org.onosproject.trill.api.TenantIntent;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.config.Tenants;
import org.onosproject.trill.api.view.TenantView;

/**
 * Keeps ONOS's intents and the stored tenants in step. The store is the truth, because it is
 * durable and ONOS's intent store is not: an intent that is submitted is written to it once, and a
 * tenant that got there another way is given an intent.
 */
final class IntentSynchronizer {
    private static final String APPLICATION = "org.onosproject.trill";

    /** The intent that isCurrent for a stored request. */
    private static final class Entry {
        final TenantIntent intent;
        final long since;

        Entry(TenantIntent intent, long since) {
            this.intent = intent;
            this.since = since;
        }
    }

    private final TrillAdminService admin;
    private final TenantService tenants;
    private final IntentService intents;
    private final CoreService core;

    private final Map<String, Entry> entries = new HashMap<>();

    /** ONOS compiles an intent again and again. Only the first time is a request. */
    private final Set<Intent> seen = Collections.newSetFromMap(new WeakHashMap<>());

    /** Withdrawn by us, so nobody else will purge them. */
    private final Set<Intent> retired = new HashSet<>();

    IntentSynchronizer(
            TrillAdminService admin,
            TenantService tenants,
            IntentService intents,
            CoreService core) {
        this.admin = admin;
        this.tenants = tenants;
        this.intents = intents;
        this.core = core;
    }

    /** Stores the request of an intent that is new, and throws if the intent cannot be served. */
    synchronized void adopt(TenantIntent intent) {
        String name = intent.tenant().name();
        if (!seen.contains(intent)) {
            StoredConfig stored =
                    admin.changeConfig(
                            present ->
                                    Tenants.put(present, intent.tenant(), intent.appId().name()));
            enter(intent, Tenants.record(stored, name).orElseThrow());
        }
        TenantView tenant =
                tenants.tenant(name)
                        .filter(found -> isCurrent(intent))
                        .orElseThrow(() -> new IntentException("a later request has replaced it"));
        if (tenant.state() == IntentState.FAILED) {
            throw new IntentException(tenant.reason());
        }
    }

    /** Whether this is the intent of its tenant's latest request. */
    synchronized boolean isCurrent(TenantIntent intent) {
        Entry entry = entries.get(intent.tenant().name());
        return entry != null && entry.intent.equals(intent);
    }

    /**
     * Removes the tenant of an intent that is being withdrawn, unless a later request has its name.
     *
     * @return the version of the configuration that no longer holds the request
     */
    synchronized long release(TenantIntent intent) {
        String name = intent.tenant().name();
        Entry entry = entries.get(name);
        // ONOS withdraws by key, so the caller may have made a new intent just to name it.
        boolean ours =
                entry != null
                        && (isCurrent(intent)
                                || (!seen.contains(intent)
                                        && entry.intent.key().equals(intent.key())));
        if (entry == null || !ours) {
            return admin.config().version();
        }
        StoredConfig stored =
                admin.changeConfig(
                        present ->
                                Tenants.record(present, name)
                                                .filter(record -> record.since() == entry.since)
                                                .isPresent()
                                        ? Tenants.remove(present, name)
                                        : present);
        entries.remove(name);
        seen.add(intent);
        return stored.version();
    }

    /**
     * ONOS calls no installer when it withdraws an intent that has FAILED, so this does its work.
     */
    synchronized void withdrawn(TenantIntent intent) {
        release(intent);
        seen.remove(intent);
        if (retired.remove(intent) && !entries.containsKey(intent.tenant().name())) {
            intents.purge(intent);
        }
    }

    /** Gives each stored tenant an intent in its state, and withdraws the intents of the others. */
    synchronized void reconcile() {
        Set<Key> pending = new HashSet<>();
        intents.getPending().forEach(intent -> pending.add(intent.key()));
        Map<String, TenantRecord> records = Tenants.records(admin.config());
        Map<String, IntentState> states = tenants.states();
        for (String name : List.copyOf(Sets.difference(entries.keySet(), records.keySet()))) {
            TenantIntent intent = requireNonNull(entries.get(name)).intent;
            if (!pending.contains(intent.key())) {
                entries.remove(name);
                retire(intent);
            }
        }
        records.forEach(
                (name, record) -> {
                    ApplicationId owner =
                            core.registerApplication(
                                    Objects.requireNonNullElse(record.owner(), APPLICATION));
                    if (!pending.contains(TenantIntent.key(owner, name))) {
                        reconcile(record, owner, states.get(name));
                    }
                });
    }

    private void reconcile(TenantRecord record, ApplicationId owner, @Nullable IntentState wanted) {
        Key key = TenantIntent.key(owner, record.request().name());
        Intent present = intents.getIntent(key);
        IntentState state = intents.getIntentState(key);
        Entry entry = entries.get(record.request().name());
        if (present instanceof TenantIntent
                && !seen.contains(present)
                && state == IntentState.FAILED) {
            // It was submitted before there was a compiler, and is newer than the record.
            intents.submit(present);
        } else if (entry == null || entry.since != record.since()) {
            TenantIntent intent = new TenantIntent(owner, record.request());
            enter(intent, record);
            intents.submit(intent);
        } else if (entry.intent.equals(present) && state == IntentState.WITHDRAWN) {
            withdrawn(entry.intent);
        } else if (entry.intent.equals(present)
                && state != wanted
                && (state == IntentState.INSTALLED || state == IntentState.FAILED)) {
            intents.submit(entry.intent);
        }
    }

    private void enter(TenantIntent intent, TenantRecord record) {
        seen.add(intent);
        Entry former = entries.put(intent.tenant().name(), new Entry(intent, record.since()));
        if (former != null && !former.intent.key().equals(intent.key())) {
            retire(former.intent);
        }
    }

    private void retire(TenantIntent intent) {
        retired.add(intent);
        intents.withdraw(intent);
    }
}
