package org.onosproject.trill.onos.cluster;

import java.util.List;
import org.onosproject.trill.onos.base.Onos;

/** What the leader and the masters of the switches say to each other. */
public final class Channels implements AutoCloseable {
    public final Channel<Orders> orders;
    public final Channel<Report> reports;
    public final Channel<PuntBatch> punts;
    public final Channel<EventBatch> events;

    public Channels(Onos onos) {
        orders = new Channel<>(onos, "orders", ImmutableOrders.class);
        reports = new Channel<>(onos, "reports", ImmutableReport.class);
        punts = new Channel<>(onos, "punts", ImmutablePuntBatch.class);
        events = new Channel<>(onos, "events", ImmutableEventBatch.class);
    }

    @Override
    public void close() {
        List.of(orders, reports, punts, events).forEach(Channel::close);
    }
}
