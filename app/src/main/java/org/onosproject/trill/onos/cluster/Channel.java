package org.onosproject.trill.onos.cluster;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.onosproject.cluster.NodeId;
import org.onosproject.store.cluster.messaging.MessageSubject;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Threads;

/**
 * Messages of one kind between nodes. Those from one node to another arrive in order, or not at
 * all. One to this node is handed over as it is, on the sender's thread.
 */
public final class Channel<M> implements AutoCloseable {
    /** Nodes that run different releases during an upgrade do not hear each other. */
    private static final String PREFIX = "trill-1-";

    private static final Duration ACKNOWLEDGE_WITHIN = Duration.ofSeconds(1);

    private final Onos onos;
    private final MessageSubject subject;
    private final Codec codec = new Codec();
    private final Class<? extends M> type;
    private final Threads receiver;
    private volatile Consumer<M> handler = message -> {};

    Channel(Onos onos, String name, Class<? extends M> type) {
        this.onos = onos;
        this.type = type;
        subject = subject(name);
        receiver = new Threads(name, 1);
    }

    static MessageSubject subject(String name) {
        return new MessageSubject(PREFIX + name);
    }

    /** The handler must not block. */
    public void listen(Consumer<M> handler) {
        this.handler = handler;
        onos.messaging()
                .<byte[]>addSubscriber(
                        subject, bytes -> bytes, (Consumer<byte[]>) this::receive, receiver);
    }

    /** The same, for messages that are sent by {@link #sendAndWait}. */
    public void listenAndAcknowledge(Consumer<M> handler) {
        this.handler = handler;
        onos.messaging()
                .<byte[], byte[]>addSubscriber(
                        subject,
                        bytes -> bytes,
                        bytes -> {
                            receive(bytes);
                            return new byte[1];
                        },
                        bytes -> bytes,
                        receiver);
    }

    private void receive(byte[] bytes) {
        handler.accept(codec.decode(bytes, type));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Whatever is lost is sent again, or out of date.
    public void send(NodeId to, M message) {
        if (to.equals(onos.node())) {
            handler.accept(message);
        } else {
            onos.messaging().unicast(codec.encode(message), subject, bytes -> bytes, to);
        }
    }

    /**
     * Sends to another node, and waits a short while for it, so that nothing piles up on the way.
     */
    public void sendAndWait(NodeId to, M message) {
        onos.messaging()
                .sendAndReceive(
                        codec.encode(message),
                        subject,
                        bytes -> bytes,
                        bytes -> true,
                        to,
                        ACKNOWLEDGE_WITHIN)
                .exceptionally(lost -> false)
                .completeOnTimeout(false, ACKNOWLEDGE_WITHIN.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    public void sendToAll(M message) {
        handler.accept(message);
        onos.messaging().broadcast(message, subject, codec::encode);
    }

    @Override
    public void close() {
        onos.messaging().removeSubscriber(subject);
        receiver.close();
    }
}
