package org.onosproject.trill.app.compat;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;
import org.junit.jupiter.api.Test;
import org.onosproject.net.DeviceId;

/**
 * The fields have the names of ONOS's own. test_scale.py fails on the real store without the
 * repair.
 */
class FlowBucketRepairTest {
    private static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");

    @Test
    void aFetchedBucketBecomesConcurrentAndKeepsItsEntries() {
        Store store = new Store();
        Bucket bucket = store.flowTable.flowTables.get(DEVICE).flowBuckets.get(0);
        FlowBucketRepair.repair(store, DEVICE);
        assertThat(bucket.flowBucket)
                .isInstanceOf(ConcurrentMap.class)
                .isEqualTo(Map.of(1L, Map.of("rule", "entry")));
        assertThat(bucket.flowBucket.get(1L)).isInstanceOf(ConcurrentMap.class);
    }

    private static final class Store {
        final Tables flowTable = new Tables();
    }

    private static final class Tables {
        final Map<DeviceId, Table> flowTables = Map.of(DEVICE, new Table());
    }

    private static final class Table {
        final Map<Integer, Bucket> flowBuckets = Map.of(0, new Bucket());
    }

    private static final class Bucket {
        final Map<Long, Map<String, String>> flowBucket =
                new HashMap<>(Map.of(1L, Map.of("rule", "entry")));
    }
}
