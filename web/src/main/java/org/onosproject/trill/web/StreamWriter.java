package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Stopwatch;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.ws.rs.container.AsyncResponse;
import javax.ws.rs.core.MediaType;
import javax.ws.rs.core.Response;
import org.glassfish.jersey.server.ChunkedOutput;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends the stream to one client. It asks for more only when it has written the last batch, so a
 * slow client costs no memory. It has a thread only while it writes.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each step handles its own failure.
final class StreamWriter {

    private static final Logger LOG = LoggerFactory.getLogger(StreamWriter.class);

    private final StreamSource source;
    private final Executor threads;
    private final Duration timeout;
    private final Runnable release;
    private final Stopwatch open = Stopwatch.createStarted();
    private final ChunkedOutput<byte[]> out = new ChunkedOutput<>(byte[].class);

    StreamWriter(StreamSource source, Capacity capacity, Duration timeout) {
        this.source = source;
        this.timeout = timeout;
        threads = capacity.streamWriters;

        release = capacity.admitStream();
    }

    /**
     * It answers only after a first look at the stream, so that a bad start gets its own status.
     */
    void start(AsyncResponse response) {
        next(Duration.ZERO)
                .whenCompleteAsync(
                        (blocks, failure) -> {
                            if (failure != null) {
                                release.run();
                                response.resume(ServiceCalls.unwrap(failure));
                                return;
                            }
                            response.resume(
                                    Response.ok(out, MediaType.SERVER_SENT_EVENTS_TYPE).build());
                            send(blocks.get());
                        },
                        threads);
    }

    private CompletableFuture<Supplier<String>> next(Duration wait) {
        try {
            return source.next(wait);
        } catch (RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private void send(String text) {
        long left = timeout.toMillis() - open.elapsed(TimeUnit.MILLISECONDS);
        if (!write(text) || left <= 0) {
            close();
            return;
        }
        next(Duration.ofMillis(Math.min(left, source.keepAlive().toMillis())))
                .whenCompleteAsync(
                        (blocks, failure) -> {
                            if (failure == null) {
                                send(blocks.get());
                            } else {
                                // The client asks again, and then gets the cause as a problem
                                // document.
                                LOG.debug("A stream has ended early", failure);
                                close();
                            }
                        },
                        threads);
    }

    private boolean write(String text) {
        try {
            out.write(text.getBytes(UTF_8));
            return true;
        } catch (IOException | RuntimeException e) {
            LOG.debug("The client of a stream has gone", e);
            return false;
        }
    }

    private void close() {
        try {
            out.close();
        } catch (IOException | RuntimeException e) {
            LOG.debug("The client of a stream has gone", e);
        } finally {
            release.run();
        }
    }
}
