package org.onosproject.trill.onos.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.NodeId;
import org.onosproject.store.cluster.messaging.MessageSubject;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Threads;
import org.slf4j.LoggerFactory;

/**
 * Calls to the leader. Any method of the interfaces given can be called, if its arguments and its
 * result have a JSON form. A call may run twice, when the leader changes under it.
 */
public final class LeaderLine implements AutoCloseable {
    /** Runs a call on this node, which is thought to lead. */
    public interface Callee {
        @Nullable Object call(Method method, Object[] arguments);
    }

    /** Long enough for another node to take over from one that has died. */
    private static final long PATIENCE = 10_000;

    private static final Duration ANSWER_WITHIN = Duration.ofSeconds(60);
    private static final long PAUSE = 100;
    private static final int THREADS = 4;
    private static final MessageSubject SUBJECT = Channel.subject("calls");
    private static final ObjectMapper JSON = TrillJson.mapper();

    private final Onos onos;
    private final Election election;
    private final Callee callee;
    private final Map<String, Method> methods = new HashMap<>();
    private final Threads server = new Threads("calls", THREADS);

    public LeaderLine(Onos onos, Election election, Callee callee, Class<?>... interfaces) {
        this.onos = onos;
        this.election = election;
        this.callee = callee;
        Stream.of(interfaces)
                .flatMap(type -> Stream.of(type.getMethods()))
                .forEach(method -> methods.put(method.toString(), method));
    }

    public void start() {
        onos.messaging()
                .addSubscriber(
                        SUBJECT,
                        LeaderLine::parse,
                        this::answer,
                        reply -> reply.toString().getBytes(UTF_8),
                        server);
    }

    public <T> T proxy(Class<T> type) {
        return Proxies.of(type, this::call);
    }

    private @Nullable Object call(Method method, Object[] arguments) {
        long deadline = Threads.now() + PATIENCE;
        while (true) {
            try {
                NodeId leader =
                        election.leader()
                                .orElseThrow(() -> new UnavailableException("no node leads yet"));
                return leader.equals(onos.node())
                        ? callee.call(method, arguments)
                        : ask(leader, method, arguments);
            } catch (UnavailableException e) {
                if (Threads.now() >= deadline || Thread.currentThread().isInterrupted()) {
                    throw e;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(PAUSE));
            }
        }
    }

    private @Nullable Object ask(NodeId leader, Method method, Object[] arguments) {
        ObjectNode request = JSON.createObjectNode().put("method", method.toString());
        request.set("arguments", JSON.valueToTree(arguments));
        JsonNode reply =
                await(
                        leader,
                        onos.messaging()
                                .sendAndReceive(
                                        request.toString().getBytes(UTF_8),
                                        SUBJECT,
                                        bytes -> bytes,
                                        LeaderLine::parse,
                                        leader,
                                        ANSWER_WITHIN));
        if (reply.has("invalid")) {
            throw new IllegalArgumentException(reply.get("invalid").asText());
        }
        if (reply.has("unavailable")) {
            throw new UnavailableException(reply.get("unavailable").asText());
        }
        if (reply.has("failed")) {
            throw new IllegalStateException(
                    "on the leader, " + leader + ": " + reply.get("failed").asText());
        }
        return reply.hasNonNull("result")
                ? JSON.convertValue(
                        reply.get("result"), JSON.constructType(method.getGenericReturnType()))
                : null;
    }

    /**
     * A leader that is paused neither answers nor closes its connection, so watch the election too.
     */
    private JsonNode await(NodeId leader, CompletableFuture<JsonNode> reply) {
        try {
            while (election.leader().equals(Optional.of(leader))) {
                try {
                    return reply.get(PAUSE, TimeUnit.MILLISECONDS);
                } catch (TimeoutException stillWaiting) {
                    // Look at the election again.
                }
            }
            throw new UnavailableException(
                    "the leader, " + leader + ", was replaced before it answered");
        } catch (ExecutionException e) {
            throw new UnavailableException(
                    "the leader, " + leader + ", did not answer: " + e.getCause(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UnavailableException("the call was interrupted", e);
        }
    }

    private JsonNode answer(JsonNode request) {
        ObjectNode reply = JSON.createObjectNode();
        try {
            Method method = methods.get(request.path("method").asText());
            if (method == null) {
                throw new UnavailableException(
                        "the leader runs another release of the application");
            }
            Object[] arguments = new Object[method.getParameterCount()];
            Arrays.setAll(
                    arguments,
                    i ->
                            JSON.convertValue(
                                    request.path("arguments").get(i),
                                    JSON.constructType(method.getGenericParameterTypes()[i])));
            reply.set("result", JSON.valueToTree(callee.call(method, arguments)));
        } catch (IllegalArgumentException e) {
            reply.put("invalid", e.getMessage());
        } catch (UnavailableException e) {
            reply.put("unavailable", e.getMessage());
        } catch (RuntimeException e) {
            LoggerFactory.getLogger(LeaderLine.class).error("A call from another node failed", e);
            reply.put("failed", e.toString());
        }
        return reply;
    }

    private static JsonNode parse(byte[] bytes) {
        try {
            return JSON.readTree(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        onos.messaging().removeSubscriber(SUBJECT);
        server.close();
    }
}
