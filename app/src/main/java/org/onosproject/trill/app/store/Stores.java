package org.onosproject.trill.app.store;

import java.util.function.Function;
import org.onosproject.store.service.StorageService;
import org.onosproject.trill.app.concurrent.Threads;

/** All that the application keeps in ONOS's consistent storage. It outlasts the application. */
public final class Stores {
    private final ConfigStore config;
    private final IsisKeyStore keys;
    private final JsonConsistentMap records;
    private final JsonConsistentMap hints;
    private final JsonConsistentMap hintBuckets;
    private final MeterIds meters;
    private final FormerSettings settings;
    private final EventStore events;
    private final ReloadTurn reloads;

    public Stores(StorageService storage, Threads threads) {
        Function<String, JsonConsistentMap> open = name -> JsonConsistentMap.open(storage, name);
        keys = new IsisKeyStore(open.apply("isis-keys"));
        config = new ConfigStore(threads, open, keys);
        records = open.apply("records");
        hints = open.apply("hint-log");
        hintBuckets = open.apply("hints");
        meters = new MeterIds(open.apply("meters"));
        settings = new FormerSettings(open.apply("settings"));
        events = new EventStore(open.apply("events"));
        reloads = new ReloadTurn(open.apply("reloads"), threads::now);
    }

    public ConfigStore config() {
        return config;
    }

    public IsisKeyStore keys() {
        return keys;
    }

    public EventStore events() {
        return events;
    }

    public MeterIds meters() {
        return meters;
    }

    public ReloadTurn reloads() {
        return reloads;
    }

    public FormerSettings settings() {
        return settings;
    }

    /** Starts a term. From now on no earlier leader can store a record. */
    public RecordLog claim() {
        RecordLog log = RecordLog.claim(records, false);
        records.update(RecordLog.TERM, Long.class, 0L, stored -> Math.max(stored, log.term()));
        return log;
    }

    /** It goes through the Raft log, so it is never out of date. */
    public long currentTerm() {
        return records.putIfAbsent(RecordLog.TERM, 0L, Long.class);
    }

    /** From now on no earlier leader can store a hint. */
    public HintLog claimHints() {
        return HintLog.claim(hints, hintBuckets);
    }
}
