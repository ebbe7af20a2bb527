package org.onosproject.trill.onos.store;

import java.util.function.Function;
import org.onosproject.store.service.StorageService;

/** All that the application keeps in ONOS's consistent storage. It outlasts the application. */
public final class Stores {
    private final ConfigStore config;
    private final Shelf records;
    private final Shelf hints;
    private final Shelf hintBuckets;
    private final MeterIds meters;

    public Stores(StorageService storage) {
        this(name -> Shelf.open(storage, name));
    }

    Stores(Function<String, Shelf> open) {
        config = new ConfigStore(open.apply("config"));
        records = open.apply("records");
        hints = open.apply("hint-log");
        hintBuckets = open.apply("hints");
        meters = new MeterIds(open.apply("meters"));
    }

    public ConfigStore config() {
        return config;
    }

    public MeterIds meters() {
        return meters;
    }

    /** Starts a term. From now on no earlier leader can store a record. */
    public RecordLog claim() {
        return RecordLog.claim(records);
    }

    public long currentTerm() {
        return RecordLog.currentTerm(records);
    }

    /** From now on no earlier leader can store a hint. */
    public Hints claimHints() {
        return Hints.claim(hints, hintBuckets);
    }
}
