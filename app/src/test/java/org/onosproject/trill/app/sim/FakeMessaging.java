package org.onosproject.trill.app.sim;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import org.onosproject.cluster.NodeId;
import org.onosproject.store.cluster.messaging.MessageSubject;

/** ONOS's messaging on one node. Every message is really encoded, and takes a millisecond. */
@SuppressWarnings({"unchecked", "FutureReturnValueIgnored"})
public final class FakeMessaging {
    /** The subject of each message that this node has sent to one other. */
    public final List<String> sent = new ArrayList<>();

    /** Answers that this node sends are lost while it is true. */
    public boolean losesAnswers;

    /** While it is true, no message passes between this node and any other. */
    public boolean cutOff;

    private final FakeCluster cluster;
    private final FakeNode node;
    private final Map<MessageSubject, Function<byte[], CompletableFuture<byte[]>>> subscribers =
            new HashMap<>();

    FakeMessaging(FakeCluster cluster, FakeNode node) {
        this.cluster = cluster;
        this.node = node;
    }

    public void addSubscriber(
            MessageSubject subject,
            Function<byte[], Object> decoder,
            Consumer<Object> handler,
            Executor executor) {
        subscribers.put(
                subject,
                bytes ->
                        CompletableFuture.runAsync(
                                        () -> handler.accept(decoder.apply(bytes)), executor)
                                .thenApply(done -> bytes));
    }

    public void addSubscriber(
            MessageSubject subject,
            Function<byte[], Object> decoder,
            Function<Object, Object> handler,
            Function<Object, byte[]> encoder,
            Executor executor) {
        subscribers.put(
                subject,
                bytes ->
                        CompletableFuture.supplyAsync(
                                () -> decoder.andThen(handler).andThen(encoder).apply(bytes),
                                executor));
    }

    public void addSubscriber(
            MessageSubject subject,
            Function<byte[], Object> decoder,
            Function<Object, CompletableFuture<Object>> handler,
            Function<Object, byte[]> encoder) {
        subscribers.put(subject, bytes -> decoder.andThen(handler).apply(bytes).thenApply(encoder));
    }

    public void removeSubscriber(MessageSubject subject) {
        subscribers.remove(subject);
    }

    public void broadcast(
            Object message, MessageSubject subject, Function<Object, byte[]> encoder) {
        cluster.nodes.stream()
                .filter(other -> !other.equals(node))
                .forEach(other -> deliver(encoder.apply(message), subject, other));
    }

    public CompletableFuture<Void> unicast(
            Object message, MessageSubject subject, Function<Object, byte[]> encoder, NodeId to) {
        return sendAndReceive(message, subject, encoder, bytes -> bytes, to, Duration.ZERO)
                .thenAccept(answer -> {});
    }

    public CompletableFuture<Object> sendAndReceive(
            Object message,
            MessageSubject subject,
            Function<Object, byte[]> encoder,
            Function<byte[], Object> decoder,
            NodeId to,
            Duration timeout) {
        sent.add(subject.value());
        return deliver(encoder.apply(message), subject, cluster.node(to)).thenApply(decoder);
    }

    private CompletableFuture<byte[]> deliver(byte[] bytes, MessageSubject subject, FakeNode to) {
        CompletableFuture<byte[]> answer = new CompletableFuture<>();
        if (cutOff || to.messaging.cutOff) {
            return answer;
        }
        to.threads.after(
                1,
                () ->
                        to.messaging
                                .subscribers
                                .getOrDefault(
                                        subject,
                                        unheard -> failedFuture(new IOException("no handler")))
                                .apply(bytes)
                                .whenComplete(
                                        (reply, failure) ->
                                                node.threads.after(
                                                        1,
                                                        () -> {
                                                            if (failure != null
                                                                    || to.messaging.losesAnswers) {
                                                                answer.completeExceptionally(
                                                                        new IOException(
                                                                                "the connection closed",
                                                                                failure));
                                                            } else {
                                                                answer.complete(reply);
                                                            }
                                                        })));
        return answer;
    }
}
