package org.onosproject.trill.app.cluster;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.onosproject.cluster.NodeId;
import org.onosproject.store.cluster.messaging.ClusterCommunicationService;
import org.onosproject.store.cluster.messaging.MessageSubject;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * Messages of one type between nodes. Those from one node to another arrive in order, or not at
 * all. One to this node is handed over as it is, on the sender's thread.
 */
public final class Channel<M> implements AutoCloseable {
    private static final Duration ACKNOWLEDGE_WITHIN = Duration.ofSeconds(1);

    private final ClusterCommunicationService messaging;
    private final NodeId node;
    private final Threads threads;
    private final MessageSubject subject;
    private final Class<M> type;
    private final TaskQueue received;
    private volatile Consumer<M> handler = message -> {};

    Channel(ClusterCommunicationService messaging, NodeId node, Threads threads, Class<M> type) {
        this(messaging, node, threads, type, type);
    }

    /** For messages whose type does not tell them from others. The last class gives the subject. */
    Channel(
            ClusterCommunicationService messaging,
            NodeId node,
            Threads threads,
            Class<M> type,
            Class<?> name) {
        this.messaging = messaging;
        this.node = node;
        this.threads = threads;
        this.type = type;
        subject = subject(name);
        received = threads.queue(Threads.Pool.IO);
    }

    static MessageSubject subject(Class<?> type) {
        return new MessageSubject("trill-" + type.getSimpleName());
    }

    /** The handler must not block. */
    public void listen(Consumer<M> handler) {
        this.handler = handler;
        messaging.<byte[]>addSubscriber(
                subject, bytes -> bytes, (Consumer<byte[]>) this::receive, received);
    }

    /** The same, for messages that are sent by {@link #sendAndWait}. */
    public void listenAndAcknowledge(Consumer<M> handler) {
        this.handler = handler;
        messaging.<byte[], byte[]>addSubscriber(
                subject,
                bytes -> bytes,
                bytes -> {
                    receive(bytes);
                    return new byte[1];
                },
                bytes -> bytes,
                received);
    }

    private void receive(byte[] bytes) {
        handler.accept(MessageCodec.decode(bytes, type));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Whatever is lost is sent again, or out of date.
    public void send(NodeId to, M message) {
        if (to.equals(node)) {
            handler.accept(message);
        } else {
            messaging.unicast(message, subject, MessageCodec::encode, to);
        }
    }

    /**
     * Sends to another node and waits a short while for it, so that nothing piles up on the way.
     */
    public void sendAndWait(NodeId to, M message) {
        CompletableFuture<Boolean> acknowledged =
                messaging
                        .sendAndReceive(
                                message,
                                subject,
                                MessageCodec::encode,
                                bytes -> true,
                                to,
                                ACKNOWLEDGE_WITHIN)
                        .exceptionally(lost -> false);
        Runnable cancel =
                threads.after(ACKNOWLEDGE_WITHIN.toMillis(), () -> acknowledged.complete(false));
        threads.await(acknowledged);
        cancel.run();
    }

    public void sendToAll(M message) {
        handler.accept(message);
        messaging.broadcast(message, subject, MessageCodec::encode);
    }

    @Override
    public void close() {
        messaging.removeSubscriber(subject);
        received.close();
    }
}
