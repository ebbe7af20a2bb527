package org.onosproject.trill.onos.master;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.immutables.value.Value;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.cluster.Report;
import org.onosproject.trill.onos.store.Stores;

/** What the sessions of one node share. */
@Value.Immutable
interface Mastery {
    Onos onos();

    Stores stores();

    /** Runs the sessions, each in its own order. */
    Executor threads();

    /** Runs what waits for the cluster's storage. */
    Executor slowThreads();

    /** The latest term that this node has seen proved. */
    AtomicLong term();

    Consumer<Report> leader();
}
