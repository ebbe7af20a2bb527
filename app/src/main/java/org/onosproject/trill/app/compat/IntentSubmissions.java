package org.onosproject.trill.app.compat;

import java.lang.reflect.Method;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.IntentData;
import org.onosproject.net.intent.IntentService;
import org.onosproject.net.intent.IntentState;
import org.onosproject.net.intent.IntentStore;
import org.onosproject.store.service.WallClockTimestamp;
import org.onosproject.trill.api.TenantIntent;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps {@link TenantIntent} away from the serializer of {@code GossipIntentStore}, which knows a
 * fixed list of ONOS's classes.
 *
 * <p>In a cluster the store sends requests in batches, and one unknown class loses the whole batch.
 * On any number of nodes, it copies a request through the serializer when {@code IntentCleanup}
 * repeats one that has waited too long. The error then ends the cleanup of every application's
 * intents, every five seconds.
 *
 * <p>This class stands between {@code IntentManager} and its store. Other applications' intents
 * pass unchanged.
 */
@Workaround(versions = "2.5 to 2.7")
public final class IntentSubmissions implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(IntentSubmissions.class);

    private final IntentService manager;
    private final IntentStore store;
    private final Predicate<Intent> isTenant;
    private final UnaryOperator<Intent> storable;
    private Runnable restoreStore = () -> {};

    /**
     * @param storable gives the intent that the store is to hold for one that is submitted
     */
    public IntentSubmissions(
            IntentService manager,
            IntentStore store,
            Predicate<Intent> isTenant,
            UnaryOperator<Intent> storable) {
        this.manager = manager;
        this.store = store;
        this.isTenant = isTenant;
        this.storable = storable;
    }

    public void start() {
        try {
            restoreStore = PrivateFields.intercept(manager, "store", same -> this::pass);
        } catch (ReflectiveOperationException e) {
            LOG.warn(
                    "This ONOS cannot replicate a TenantIntent, so submit none in a cluster: {}",
                    e.toString());
        }
    }

    private @Nullable Object pass(Object proxy, Method method, Object[] arguments)
            throws Throwable {
        if (method.getName().equals("addPending")) {
            add((IntentData) arguments[0]);
            return null;
        }
        return PrivateFields.forward(store, method, arguments);
    }

    private void add(IntentData data) {
        IntentData waiting = isTenant.test(data.intent()) ? store.getPendingData(data.key()) : null;
        // REST purges a FAILED intent if its withdrawal is slow. The purge would replace the
        // withdrawal, and the tenant would stay.
        if (waiting == null
                || waiting.request() != IntentState.WITHDRAW_REQ
                || data.request() != IntentState.PURGE_REQ) {
            store.addPending(repair(data, waiting));
        }
    }

    private IntentData repair(IntentData data, @Nullable IntentData waiting) {
        // By name, because an earlier installation of the application may have left intents of its
        // own class.
        if (data.intent().getClass().getName().equals(TenantIntent.class.getName())) {
            return withoutVersion(data.request(), storable.apply(data.intent()));
        }
        if (data.version() != null
                && waiting != null
                && waiting.intent().equals(data.intent())
                && waiting.request() == data.request()) {
            // The cleanup gives a repeated request the present time, by which it would overtake
            // later changes of its tenant.
            return IntentData.copy(
                    data,
                    new WallClockTimestamp(
                            ((WallClockTimestamp) waiting.version()).unixTimestamp() + 1));
        }
        return data;
    }

    /** The store does not copy a request that has no version yet. */
    private static IntentData withoutVersion(IntentState request, Intent intent) {
        switch (request) {
            case INSTALL_REQ:
                return IntentData.submit(intent);
            case WITHDRAW_REQ:
                return IntentData.withdraw(intent);
            default:
                return IntentData.purge(intent);
        }
    }

    @Override
    public void close() {
        restoreStore.run();
    }
}
