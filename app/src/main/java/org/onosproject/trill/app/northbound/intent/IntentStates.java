package org.onosproject.trill.app.northbound.intent;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.IntentData;
import org.onosproject.net.intent.IntentState;
import org.onosproject.net.intent.Key;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.app.concurrent.TaskQueue;

/**
 * Gives each intent the state of its tenant. It waits for the tenant after a change. It also
 * surveys all the intents that it follows: every second after something has happened, and then less
 * and less often. One queue runs all its methods.
 */
final class IntentStates {
    private static final int MAX_WAITS = 64;
    private static final Duration SETTLE_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration REMOVE_TIMEOUT = Duration.ofSeconds(60);
    private static final long MIN_INTERVAL = 1000;
    private static final long MAX_INTERVAL = 64_000;

    /** Reading one tenant's view costs about as much as reading so many states. */
    private static final int STATES_PER_VIEW = 200;

    private final TaskQueue queue;
    private final IntentTable table;
    private final CatalogService catalogs;
    private final TenantService tenants;
    private final Consumer<Key> reconcileLater;

    /** The intents that describe their tenants. */
    private final Map<Key, Intent> followed = new HashMap<>();

    /** The latest wait of each key. The result of an earlier one is dropped. */
    private final Map<Key, CompletableFuture<?>> waits = new HashMap<>();

    private long interval = MIN_INTERVAL;
    private long untilSurvey = MIN_INTERVAL;

    IntentStates(
            TaskQueue queue,
            IntentTable table,
            CatalogService catalogs,
            TenantService tenants,
            Consumer<Key> reconcileLater) {
        this.queue = queue;
        this.table = table;
        this.catalogs = catalogs;
        this.tenants = tenants;
        this.reconcileLater = reconcileLater;
    }

    void start() {
        queue.repeat(
                MIN_INTERVAL,
                () -> {
                    untilSurvey -= MIN_INTERVAL;
                    if (untilSurvey <= 0) {
                        interval = Math.min(2 * interval, MAX_INTERVAL);
                        untilSurvey = interval;
                        survey();
                    }
                });
    }

    void surveySoon() {
        interval = MIN_INTERVAL;
        untilSurvey = MIN_INTERVAL;
    }

    void forget(Key key) {
        followed.remove(key);
        waits.remove(key);
    }

    /** Follows an intent whose tenant has no conflict. */
    void follow(Intent intent) {
        Key key = intent.key();
        followed.put(key, intent);
        if (waits.size() >= MAX_WAITS) {
            surveySoon();
            return;
        }
        await(
                key,
                tenants.whenSettled(TenantRequest.name(key), SETTLE_TIMEOUT),
                view -> {
                    IntentState state = view.map(TenantView::state).orElse(IntentState.INSTALLING);
                    show(intent, state);
                    if (state == IntentState.INSTALLING) {
                        surveySoon();
                    }
                });
    }

    /**
     * Calls an intent WITHDRAWN once the switches have applied the version that removed its tenant.
     */
    void awaitRemoval(Intent intent, long version) {
        await(
                intent.key(),
                catalogs.whenApplied(version, REMOVE_TIMEOUT),
                result -> {
                    IntentData data = table.get(intent.key());
                    if (result.confirmed()
                            && data != null
                            && data.intent().equals(intent)
                            && data.state() == IntentState.WITHDRAWING
                            && !table.isPending(intent.key())) {
                        table.setState(data, IntentState.WITHDRAWN);
                    } else {
                        reconcileLater.accept(intent.key());
                    }
                });
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The queue logs what a task throws.
    private <T> void await(Key key, CompletableFuture<T> wait, Consumer<T> then) {
        waits.put(key, wait);
        wait.whenComplete(
                (result, failure) ->
                        queue.execute(
                                () -> {
                                    if (!waits.remove(key, wait)) {
                                        return;
                                    }
                                    if (failure == null) {
                                        then.accept(result);
                                    } else {
                                        reconcileLater.accept(key);
                                    }
                                }));
    }

    private void survey() {
        List<Key> keys = List.copyOf(Sets.difference(followed.keySet(), waits.keySet()));
        if (keys.isEmpty()) {
            return;
        }
        Function<String, @Nullable IntentState> states;
        if (keys.size() * STATES_PER_VIEW < catalogs.catalog().tenants().size()) {
            states = name -> tenants.tenant(name).map(TenantView::state).orElse(null);
        } else {
            states = tenants.states()::get;
        }
        for (Key key : keys) {
            IntentState state = states.apply(TenantRequest.name(key));
            if (state != null) {
                show(requireNonNull(followed.get(key)), state);
            }
        }
    }

    private void show(Intent intent, IntentState state) {
        Key key = intent.key();
        IntentData data = table.get(key);
        if (data == null
                || !data.intent().equals(intent)
                || data.request() != IntentState.INSTALL_REQ
                || !table.isMaster(key)
                || IntentTable.hasStockRules(data)) {
            reconcileLater.accept(key);
        } else if (data.state() != state) {
            // One change of state is often the first of several, and ONOS may be repeating the
            // intent.
            if (!table.isPending(key)) {
                table.setState(data, state);
            }
            if (data.state() != IntentState.INSTALLING || table.isPending(key)) {
                surveySoon();
            }
        }
    }
}
