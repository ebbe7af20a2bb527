package org.onosproject.trill.app.compat;

import java.lang.reflect.Field;
import java.util.Collection;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.IntentData;
import org.onosproject.net.intent.IntentStore;
import org.onosproject.net.intent.Key;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends the state of a tenant's intent to every node. {@code GossipIntentStore} sends it to only
 * one other node, and leaves the rest to an exchange every five seconds, which it skips after three
 * writes in two seconds. A node that lacks an intent can neither list it nor withdraw it through
 * REST.
 */
@Workaround(versions = "2.5 to 2.7")
public final class IntentBroadcast implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(IntentBroadcast.class);

    private AutoCloseable undo = () -> {};

    @SuppressWarnings("unchecked") // These are the types of the fields.
    public void start(IntentStore store, Predicate<Intent> isTenant) {
        try {
            Object map = PrivateFields.get(store, "currentMap");
            Supplier<List<NodeId>> all =
                    (Supplier<List<NodeId>>) PrivateFields.get(map, "peersSupplier");
            Field choice = PrivateFields.find(map, "peerUpdateFunction");
            BiFunction<Key, IntentData, Collection<NodeId>> stock =
                    (BiFunction<Key, IntentData, Collection<NodeId>>) choice.get(map);
            BiFunction<Key, IntentData, Collection<NodeId>> ours =
                    (key, data) ->
                            data != null && isTenant.test(data.intent())
                                    ? all.get()
                                    : stock.apply(key, data);
            choice.set(map, ours);
            undo = () -> choice.set(map, stock);
        } catch (ReflectiveOperationException e) {
            LOG.warn("Some nodes will list the tenants' intents late: {}", e.toString());
        }
    }

    @Override
    public void close() throws Exception {
        undo.close();
    }
}
