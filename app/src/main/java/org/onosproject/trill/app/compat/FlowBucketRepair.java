package org.onosproject.trill.app.compat;

import java.lang.reflect.Field;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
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
            Object table = map(field(store, "flowTable").get(store), "flowTables").get(device);
            if (table != null) {
                for (Object bucket : map(table, "flowBuckets").values()) {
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
            Map<?, ?> entries = map(bucket, "flowBucket");
            if (!(entries instanceof ConcurrentMap)) {
                Map<Object, Object> repaired = new ConcurrentHashMap<>();
                entries.forEach(
                        (id, alike) ->
                                repaired.put(
                                        id,
                                        new ConcurrentHashMap<Object, Object>((Map<?, ?>) alike)));
                field(bucket, "flowBucket").set(bucket, repaired);
            }
        }
    }

    private static Map<?, ?> map(Object owner, String name) throws ReflectiveOperationException {
        return (Map<?, ?>) field(owner, name).get(owner);
    }

    private static Field field(Object owner, String name) throws NoSuchFieldException {
        Field field = owner.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return field;
    }
}
