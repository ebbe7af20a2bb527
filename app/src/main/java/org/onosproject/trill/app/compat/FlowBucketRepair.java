package org.onosproject.trill.app.compat;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes a switch's part of ONOS's flow store safe for several threads again. A new master fetches
 * that part from a predecessor that is still running, and gets plain hash maps in place of
 * concurrent ones. From then on, a listing or a poll fails whenever it overlaps a write, which on a
 * large switch is nearly always. The maps are private fields.
 */
@Workaround(versions = "2.5 to 2.7")
final class FlowBucketRepair {
    private static final Logger LOG = LoggerFactory.getLogger(FlowBucketRepair.class);

    private FlowBucketRepair() {}

    /** Call it once the store takes entries, because it has then finished fetching. */
    static void repair(Object store, DeviceId device) {
        try {
            Object table = table(store, device);
            if (table != null) {
                for (Object bucket : PrivateFields.map(table, "flowBuckets").values()) {
                    repairBucket(bucket);
                }
            }
        } catch (ReflectiveOperationException e) {
            LOG.debug("This flow store is not the one that needs the repair", e);
        }
    }

    private static void repairBucket(Object bucket) throws ReflectiveOperationException {
        // ONOS holds this lock while it writes to the bucket.
        synchronized (bucket) {
            Map<?, ?> entries = PrivateFields.map(bucket, "flowBucket");
            if (!(entries instanceof ConcurrentMap)) {
                Map<Object, Object> repaired = new ConcurrentHashMap<>();
                entries.forEach(
                        (id, alike) ->
                                repaired.put(
                                        id,
                                        new ConcurrentHashMap<Object, Object>((Map<?, ?>) alike)));
                PrivateFields.find(bucket, "flowBucket").set(bucket, repaired);
            }
        }
    }

    /** The switch's part of the store, if ONOS has made it yet. */
    static @Nullable Object table(Object store, DeviceId device)
            throws ReflectiveOperationException {
        return PrivateFields.map(PrivateFields.get(store, "flowTable"), "flowTables").get(device);
    }
}
