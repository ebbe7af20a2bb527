package org.onosproject.trill.app.northbound.intent;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.Ascii;
import com.google.common.base.Strings;
import com.google.common.collect.Iterables;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.onosproject.net.intent.IntentId;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.VersionGoneException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.EventObjects;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.ImmutableIntentReceipt;
import org.onosproject.trill.app.store.IntentReceipt;
import org.onosproject.trill.app.store.IntentReceipt.Outcome;
import org.onosproject.trill.app.store.IntentReceipts;

/**
 * Stores and removes tenants for intents. Receipts make it act only once on each, however often
 * ONOS repeats it, and the history keeps it from undoing a change that came after the request. Its
 * calls block, and may be repeated if the cluster does not answer.
 */
final class TenantWriter {
    static final String OVERTAKEN =
            "the tenant was changed or removed after this intent was first submitted; submit a new intent";

    private static final String COMMENT = "intent ";
    private static final int REMEMBERED_INTENTS = 64;
    private static final int MAX_SUBJECT = 100;

    private final Threads threads;
    private final CatalogService catalogs;
    private final IntentReceipts receipts;
    private final EventLog events;

    TenantWriter(
            Threads threads, CatalogService catalogs, IntentReceipts receipts, EventLog events) {
        this.threads = threads;
        this.catalogs = catalogs;
        this.receipts = receipts;
        this.events = events;
    }

    /**
     * Stores the tenant of an intent, unless that has been done or refused before. Gives the
     * receipt of its key.
     *
     * @param installing the intent is INSTALLING, as one is that has just been submitted
     */
    Optional<IntentReceipt> store(TenantRequest request, long time, boolean installing) {
        IntentReceipt receipt = receipts.read(request.key()).orElse(null);
        if (receipt == null || !receipt.intents().contains(request.id)) {
            return request.copy ? Optional.ofNullable(receipt) : Optional.of(begin(request, time));
        }
        if (receipt.says(request.id, Outcome.STORING)) {
            return Optional.of(finish(request, receipt.time(), true));
        }
        if (receipt.outcome() != Outcome.WITHDRAWN) {
            return Optional.of(receipt);
        }
        // An application may submit what it has withdrawn, but not over a tenant that was made
        // meanwhile.
        return Optional.of(
                installing && catalogs.catalog().tenant(request.name()).isEmpty()
                        ? begin(request, time)
                        : refuse(request, OVERTAKEN));
    }

    private IntentReceipt begin(TenantRequest request, long time) {
        note(request, Outcome.STORING, time, 0);
        return finish(request, time, false);
    }

    private IntentReceipt finish(TenantRequest request, long time, boolean repeated) {
        Catalog seen = catalogs.catalog();
        Catalog stored;
        try {
            Tenant tenant = request.tenantIn(seen);
            checkArgument(!isChangedAfter(request.name(), time, repeated), OVERTAKEN);
            stored =
                    change(
                            request,
                            present -> {
                                checkArgument(
                                        present.tenant(request.name())
                                                .equals(seen.tenant(request.name())),
                                        OVERTAKEN);
                                return present.put(tenant, request.intent.appId().name());
                            });
        } catch (IllegalArgumentException e) {
            return refuse(request, String.valueOf(e.getMessage()));
        }
        stored.tenant(request.name())
                .map(TenantRecord::conflict)
                .ifPresent(conflict -> report(request, conflict));
        return note(request, Outcome.STORED, time, stored.version());
    }

    IntentReceipt refuse(TenantRequest request, String reason) {
        long version = catalogs.catalog().version();
        report(request, reason);
        return note(request, Outcome.REFUSED, threads.wallTime(), version);
    }

    /** Stores the event, so that whoever sees the intent FAILED finds the reason, on any node. */
    private void report(TenantRequest request, String reason) {
        events.publish(
                EventView.Kind.CONFIG,
                "failed",
                EventObjects.Type.INTENT.named(
                        Ascii.truncate(request.key().toString(), MAX_SUBJECT, "...")),
                "intent " + request.intent.id() + " has failed: " + reason);
        threads.await(events.flush());
    }

    /**
     * Removes the tenant of an intent that is being withdrawn, unless that has been done before.
     *
     * @param owned whether the intent's key is that of a stored tenant
     * @return the version that removed it, or 0 if nothing was removed
     */
    long remove(TenantRequest request, long time, Predicate<TenantRecord> owned) {
        Optional<IntentReceipt> done =
                receipts.read(request.key())
                        .filter(receipt -> receipt.says(request.id, Outcome.WITHDRAWN));
        if (done.isPresent()) {
            return done.get().version();
        }
        String name = request.name();
        Optional<TenantRecord> seen = catalogs.catalog().tenant(name).filter(owned);
        long version = 0;
        if (seen.isPresent() && !isChangedAfter(name, time, false)) {
            Catalog stored =
                    change(
                            request,
                            present ->
                                    present.tenant(name).equals(seen)
                                            ? present.remove(name)
                                            : present);
            version = stored.tenant(name).isEmpty() ? stored.version() : 0;
        }
        return note(request, Outcome.WITHDRAWN, time, version).version();
    }

    /** Intents take one place at a time in the queue of writers, so they never crowd out REST. */
    private Catalog change(TenantRequest request, UnaryOperator<Catalog> edit) {
        ChangeRequest author =
                ChangeRequest.by(request.intent.appId().name())
                        .withComment(COMMENT + IntentId.valueOf(request.id));
        return threads.await(catalogs.change(author, edit));
    }

    /**
     * Whether anything but an intent has changed a tenant since a time. ONOS puts the intents of a
     * key in order itself.
     *
     * @param inDoubt the answer if the history does not go back so far
     */
    private boolean isChangedAfter(String name, long time, boolean inDoubt) {
        List<ChangeView> changes = catalogs.history(Query.all()).items();
        for (ChangeView change : changes) {
            if (change.time() <= time) {
                return false;
            }
            if (!Strings.nullToEmpty(change.comment()).startsWith(COMMENT + "0x")
                    && touches(change, name)) {
                return true;
            }
        }
        return inDoubt && !changes.isEmpty() && Iterables.getLast(changes).version() > 1;
    }

    private boolean touches(ChangeView change, String name) {
        try {
            return change.tenants().contains(name)
                    || (change.tenantCount() > change.tenants().size()
                            && catalogs.differences(
                                                    change.version(),
                                                    ImmutableQuery.builder()
                                                            .tenant(name)
                                                            .limit(1)
                                                            .build())
                                            .total()
                                    > 0);
        } catch (VersionGoneException e) {
            return true;
        }
    }

    private IntentReceipt note(TenantRequest request, Outcome outcome, long time, long version) {
        Set<Long> intents = new LinkedHashSet<>(List.of(request.id));
        receipts.read(request.key()).ifPresent(former -> intents.addAll(former.intents()));
        IntentReceipt receipt =
                ImmutableIntentReceipt.builder()
                        .intents(Iterables.limit(intents, REMEMBERED_INTENTS))
                        .outcome(outcome)
                        .time(time)
                        .version(version)
                        .build();
        receipts.write(request.key(), receipt);
        return receipt;
    }
}
