package org.onosproject.trill.app.cluster;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.UnavailableException;

/** How one leader answers each {@link LeaderCall}. */
public final class CallHandlers implements AutoCloseable {
    private final Map<String, Function<@Nullable Object, CompletableFuture<?>>> byName =
            new HashMap<>();
    private final Set<CompletableFuture<?>> running = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    /** The handler must not block. */
    @SuppressWarnings("unchecked") // The caller named the same call.
    public <A, R> void on(LeaderCall<A, R> call, Function<A, CompletableFuture<R>> handler) {
        byName.put(call.name, argument -> handler.apply((A) argument));
    }

    @SuppressWarnings("CollectionUndefinedEquality") // Each future equals only itself.
    CompletableFuture<CallReply> run(CallRequest request) {
        CompletableFuture<CallReply> reply =
                completedFuture(request.name())
                        .thenCompose(
                                name ->
                                        requireNonNull(byName.get(name), name)
                                                .apply(request.argument())
                                                .thenApply(CallReply::done));
        running.add(reply);
        if (closed) {
            close();
        }
        return reply.whenComplete((done, failure) -> running.remove(reply))
                .exceptionally(failure -> CallReply.of(failure, CallReply.Outcome.UNAVAILABLE));
    }

    /** Fails the calls that have no answer yet. */
    @Override
    public void close() {
        closed = true;
        running.forEach(
                reply ->
                        reply.completeExceptionally(
                                new UnavailableException("the leader's term has ended")));
    }
}
