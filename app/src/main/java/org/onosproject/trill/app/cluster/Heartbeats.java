package org.onosproject.trill.app.cluster;

import java.util.Map;
import java.util.function.BiConsumer;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.DeviceId;
import org.onosproject.store.cluster.messaging.ClusterCommunicationService;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * Each node's word to all that it is running, with the switches to which it can send LACPDUs. Each
 * switch comes with the number of the node's term as its master, or with {@link #STANDBY}.
 */
public final class Heartbeats implements AutoCloseable {
    /** It is below every term. */
    public static final long STANDBY = -1;

    private final NodeId node;
    private final Channel<Object[]> channel;

    Heartbeats(ClusterCommunicationService messaging, NodeId node, Threads threads) {
        this.node = node;
        channel = new Channel<>(messaging, node, threads, Object[].class, Heartbeats.class);
    }

    public void sendToAll(Map<DeviceId, Long> switches) {
        channel.sendToAll(new Object[] {node, switches});
    }

    /** The listener hears this node too, and must not block. */
    @SuppressWarnings("unchecked") // Only sendToAll writes to the channel.
    public void listen(BiConsumer<NodeId, Map<DeviceId, Long>> listener) {
        channel.listen(
                message -> listener.accept((NodeId) message[0], (Map<DeviceId, Long>) message[1]));
    }

    @Override
    public void close() {
        channel.close();
    }
}
