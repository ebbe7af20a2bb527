package org.onosproject.trill.app.cluster;

import static java.util.concurrent.CompletableFuture.failedFuture;

import com.google.common.base.Throwables;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.NodeId;
import org.onosproject.store.cluster.messaging.ClusterCommunicationService;
import org.onosproject.store.cluster.messaging.MessageSubject;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.app.cluster.CallReply.Outcome;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * Carries each {@link LeaderCall} to the node that leads, and its answer back. No thread waits for
 * it.
 */
public final class LeaderRpc implements AutoCloseable {
    /** Long enough for another node to take over from one that has died. */
    private static final long RETRY_FOR = 10_000;

    private static final long FIRST_BACKOFF = 50;
    private static final long MAX_BACKOFF = 400;
    private static final Duration ANSWER_WITHIN = Duration.ofSeconds(60);
    private static final int PARALLELISM = 4;
    private static final MessageSubject SUBJECT = Channel.subject(CallRequest.class);

    private final ClusterCommunicationService messaging;
    private final NodeId node;
    private final Threads threads;
    private final LeaderElection election;
    private final TaskQueue queue;
    private final Set<Call> calls = ConcurrentHashMap.newKeySet();
    private volatile Supplier<CompletableFuture<CallHandlers>> leader =
            () -> failedFuture(new UnavailableException("the application is starting"));
    private volatile boolean closed;

    public LeaderRpc(
            ClusterCommunicationService messaging,
            NodeId node,
            Threads threads,
            LeaderElection election) {
        this.messaging = messaging;
        this.node = node;
        this.threads = threads;
        this.election = election;
        queue = threads.queue(Threads.Pool.IO, PARALLELISM);
        // A leader that is paused neither answers nor closes its connection.
        election.onChange(() -> calls.forEach(Call::checkLeader));
    }

    /**
     * The supplier is asked for each call that reaches this node. Its future fails unless this node
     * leads.
     */
    public void serve(Supplier<CompletableFuture<CallHandlers>> leader) {
        this.leader = leader;
        messaging.<byte[], byte[]>addSubscriber(
                SUBJECT,
                bytes -> bytes,
                bytes ->
                        CompletableFuture.supplyAsync(
                                        () -> MessageCodec.decode(bytes, CallRequest.class), queue)
                                .thenCompose(this::answer)
                                .exceptionally(
                                        failure -> CallReply.of(failure, Outcome.NOT_STARTED))
                                .thenApplyAsync(MessageCodec::encode, queue),
                bytes -> bytes);
    }

    private CompletableFuture<CallReply> answer(CallRequest request) {
        return leader.get()
                .thenCompose(handlers -> handlers.run(request))
                .exceptionally(failure -> CallReply.of(failure, Outcome.NOT_STARTED));
    }

    /** The future may complete on any thread, the event loop among them. */
    @SuppressWarnings("unchecked") // The handler named the same call.
    public <A, R> CompletableFuture<R> send(LeaderCall<A, R> kind, A argument) {
        Call call = new Call(ImmutableCallRequest.of(kind.name, argument), kind.mayRunTwice);
        calls.add(call);
        if (closed) {
            call.stop();
        } else {
            call.attempt();
        }
        return (CompletableFuture<R>) call.result;
    }

    /** Blocks until the leader has answered. */
    public <A, R> R ask(LeaderCall<A, R> kind, A argument) {
        return threads.await(send(kind, argument));
    }

    public <R> R ask(LeaderCall<LeaderCall.None, R> kind) {
        return ask(kind, LeaderCall.None.NONE);
    }

    @Override
    public void close() {
        closed = true;
        messaging.removeSubscriber(SUBJECT);
        queue.close();
        calls.forEach(Call::stop);
    }

    /** One call, through all its attempts. */
    @SuppressWarnings("FutureReturnValueIgnored") // Every outcome reaches the result.
    private final class Call {
        final CompletableFuture<@Nullable Object> result = new CompletableFuture<>();
        private final CallRequest request;
        private final boolean mayRunTwice;
        private final long deadline = threads.now() + RETRY_FOR;
        private long backoff = FIRST_BACKOFF;
        private @Nullable NodeId asked;
        private CompletableFuture<CallReply> reply = new CompletableFuture<>();

        Call(CallRequest request, boolean mayRunTwice) {
            this.request = request;
            this.mayRunTwice = mayRunTwice;
        }

        void attempt() {
            CompletableFuture<CallReply> attempt = new CompletableFuture<>();
            NodeId to;
            synchronized (this) {
                to = election.leader().orElse(null);
                asked = to;
                reply = attempt;
            }
            if (to == null) {
                replied(CallReply.of(Outcome.NOT_STARTED, "no node leads yet"));
                return;
            }
            Runnable cancel =
                    queue.after(
                            ANSWER_WITHIN.toMillis(),
                            () -> attempt.complete(unanswered(to, "did not answer in time")));
            attempt.thenAccept(this::replied).thenRun(cancel);
            (to.equals(node) ? answer(request) : sendTo(to)).thenAccept(attempt::complete);
        }

        private CompletableFuture<CallReply> sendTo(NodeId to) {
            return messaging
                    .sendAndReceive(
                            request,
                            SUBJECT,
                            MessageCodec::encode,
                            bytes -> bytes,
                            to,
                            ANSWER_WITHIN)
                    .handleAsync(
                            (bytes, lost) ->
                                    lost == null
                                            ? MessageCodec.decode(bytes, CallReply.class)
                                            : unanswered(
                                                    to,
                                                    "did not answer: "
                                                            + Throwables.getRootCause(lost)),
                            queue)
                    .exceptionally(failure -> CallReply.of(failure, Outcome.UNAVAILABLE));
        }

        synchronized void checkLeader() {
            if (asked != null && !election.leader().equals(Optional.of(asked))) {
                reply.complete(unanswered(asked, "was replaced before it answered"));
            }
        }

        private CallReply unanswered(NodeId to, String what) {
            return CallReply.of(Outcome.UNAVAILABLE, "the leader, " + to + ", " + what);
        }

        private void replied(CallReply answer) {
            boolean repeatable =
                    answer.outcome() == Outcome.NOT_STARTED
                            || (answer.outcome() == Outcome.UNAVAILABLE && mayRunTwice);
            if (repeatable && threads.now() < deadline) {
                long pause = backoff;
                backoff = Math.min(2 * pause, MAX_BACKOFF);
                queue.after(pause, this::attempt);
                return;
            }
            calls.remove(this);
            if (answer.outcome() == Outcome.DONE) {
                result.complete(answer.result());
            } else {
                result.completeExceptionally(answer.toException());
            }
        }

        void stop() {
            result.completeExceptionally(new UnavailableException("the application has stopped"));
        }
    }
}
